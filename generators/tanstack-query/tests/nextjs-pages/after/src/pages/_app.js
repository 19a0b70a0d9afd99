import { QueryProvider } from '../components/query-provider'
export default function App({ Component, pageProps }) {
    return <QueryProvider><Component {...pageProps} /></QueryProvider>
}
