export const a = "b"
