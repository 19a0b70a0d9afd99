export default function Layout({ children }: LayoutProps<"/">) {
  return <body>{children}</body>;
}
