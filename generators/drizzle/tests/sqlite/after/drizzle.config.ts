import { defineConfig } from "drizzle-kit"

export default defineConfig({
  dialect: "sqlite",
  schema: "./src/db/schema.ts",
  out: "./drizzle",
  // drizzle-kit reads .env by itself.
  dbCredentials: { url: process.env.DATABASE_URL ?? "" },
})
