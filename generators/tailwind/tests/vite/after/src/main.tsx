import { createRoot } from 'react-dom/client'
import './index.css'
import App from './App'

createRoot(document.body).render(<App />)
