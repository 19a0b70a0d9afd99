import { createRoot } from 'react-dom/client'
import './index.css'
import App from './App'
import { QueryClient, QueryClientProvider } from '@tanstack/react-query'

const queryClient = new QueryClient()

createRoot(document.body).render(<QueryClientProvider client={queryClient}><App /></QueryClientProvider>)
