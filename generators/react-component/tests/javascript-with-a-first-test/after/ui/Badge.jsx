export function Badge({ children }) {
  return <div className="badge">{children}</div>;
}
