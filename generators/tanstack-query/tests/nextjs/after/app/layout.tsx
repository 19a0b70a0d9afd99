import { QueryProvider } from "./query-provider";
export default function Layout({ children }: LayoutProps<"/">) {
  return <body><QueryProvider>{children}</QueryProvider></body>;
}
