/** The small Vite app that the README's examples and its picture are run in. */
export const VITE_APP = {
  'package.json': `${JSON.stringify({ name: 'app', type: 'module', dependencies: { react: '^19.0.0' }, devDependencies: { vite: '^7.0.0' } }, null, 2)}\n`,
  'index.html': '<script type="module" src="/src/main.tsx"></script>\n',
  'tsconfig.json': '{}\n',
  'vite.config.ts': "import react from '@vitejs/plugin-react'\n\nexport default {\n  plugins: [react()],\n}\n",
  'src/index.css': 'body { margin: 0 }\n',
  'src/main.tsx':
    "import { createRoot } from 'react-dom/client'\nimport './index.css'\nimport App from './App'\n\ncreateRoot(document.body).render(<App />)\n",
};
