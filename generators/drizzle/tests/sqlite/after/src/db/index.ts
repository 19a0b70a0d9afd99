import "dotenv/config"
import { drizzle } from "drizzle-orm/libsql"
import * as schema from "./schema.js"

const url = process.env.DATABASE_URL
if (!url) throw new Error("DATABASE_URL is not set.")

export const db = drizzle(url, { schema })
