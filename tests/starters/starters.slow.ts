// Makes each framework's own starter from npm, adds the built-in features, and checks them with the project's tools.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { createProject, json, stateOf, writeFiles, XO } from '../support/project';

const CLASS = 'tracking-[0.123em]';
const PROBE = "export const probe: string = 'aliased';\n";
const BROWSER = '@happy-dom/global-registrator';

/** A starter in `folder` of a new git repository. In a subfolder, it is a package of an npm workspace. */
function createStarter(create: string, folder = 'web') {
  const project = createProject({ 'package.json': folder === 'web' ? null : json({ workspaces: [folder] }) });
  const root = path.join(project.root, folder);
  const top = folder === 'web' ? root : project.root;
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VITEST|NODE_ENV|TEST$|npm_(?!config_(registry|cache)))/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    ...{ CI: '1', NO_COLOR: '1', NEXT_TELEMETRY_DISABLED: '1' },
    ...{ XO_HOME: project.home, XDG_CONFIG_HOME: project.home, GIT_CONFIG_GLOBAL: `${project.home}/.gitconfig` },
  };
  const sh = (command, cwd = root) => {
    try {
      return execSync(command, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
    } catch (error) {
      throw new Error(`${command} failed:\n${error.stdout}${error.stderr}`);
    }
  };
  fs.mkdirSync(path.dirname(root), { recursive: true });
  sh(`npx --yes ${create}`, path.dirname(root));
  fs.appendFileSync(path.join(top, '.gitignore'), '\nnode_modules\ndist\n');
  sh('git init -q && git add -A && git commit -qm Start', top);
  const read = (file) => fs.readFileSync(path.join(root, file), 'utf8');
  const write = (files) => writeFiles(root, files);
  const xo = (args) => sh(`"${process.execPath}" "${XO}" ${args}`);
  return {
    sh,
    read,
    write,
    edit: (file, from, to) => write({ [file]: read(file).replace(from, to) }),
    /** Adds the features, proves that removing them gives the starter back, and adds them again. */
    add(features, answers = '') {
      const state = () => stateOf(root, /^\.(git|xo)(\/|$)/);
      const before = state();
      xo(`add ${features} --yes ${answers}`);
      for (const feature of features.split(' ').reverse()) xo(`remove ${feature}`);
      expect(state()).toEqual(before);
      xo(`add ${features} --yes ${answers}`);
    },
    install: () => sh('npm install --no-audit --no-fund --prefer-offline', top),
  };
}

function expectClassInCss({ sh }, folder) {
  expect(sh(`find ${folder} -name '*.css' -exec cat {} +`)).toMatch(/letter-spacing: ?0?\.123em/);
}

/** The text of the page, once Vite's bundle has run. */
function pageText({ sh, write }) {
  write({
    'browse.mjs': `
      import fs from 'node:fs';
      (await import('${BROWSER}')).GlobalRegistrator.register();
      document.body.innerHTML = '<div id="root"></div><div id="app"></div>';
      await import('./dist/assets/' + fs.readdirSync('dist/assets').find((name) => name.endsWith('.js')));
      for (let tries = 0; !document.body.textContent && tries < 200; tries++) await new Promise((go) => setTimeout(go, 50));
      console.log(document.body.textContent);
      process.exit();`,
  });
  return sh('node browse.mjs').trim();
}

function expectFormatting({ sh, write }, formatted) {
  write({ 'messy.ts': 'export   const a = "b"' });
  sh('git add messy.ts && git commit -qm Messy');
  expect(sh('git show HEAD:./messy.ts')).toBe(formatted);
  sh('npm run format');
}

function expectMigration({ sh }, table) {
  sh('npm run db:generate');
  expect(sh('cat drizzle/*.sql')).toContain(`CREATE TABLE ${table}`);
}

test('Vite with React', () => {
  const app = createStarter('create-vite@9.3.0 web --template react-ts --no-interactive');
  app.add('tailwind path-alias tanstack-query drizzle prettier git-hooks');
  app.write({
    'src/probe.ts': PROBE,
    'src/App.tsx': `import { useQueryClient } from '@tanstack/react-query'
      import { probe } from '@/probe'
      export default function App() { return <p className="${CLASS}">{probe} {useQueryClient().isFetching()}</p> }`,
  });
  app.sh(`npm pkg set devDependencies.${BROWSER}=21.0.4`);
  app.install();
  app.sh('npx prettier --check vite.config.ts drizzle.config.ts src/main.tsx src/db .prettierrc');
  app.sh('npm run build');
  expectClassInCss(app, 'dist');
  expect(pageText(app)).toBe('aliased 0');
  expectMigration(app, '`users`');
  app.sh('npm run db:migrate');
  app.write({ 'query.ts': "import { db } from './src/db'\nconsole.log(await db.query.users.findMany())" });
  expect(app.sh('npx --no tsx query.ts')).toContain('[]');
  expectFormatting(app, "export const a = 'b'\n");
});

test('Vite with Vue, in a workspace', () => {
  const app = createStarter('create-vite@9.3.0 web --template vue-ts --no-interactive', 'apps/web');
  app.add('git-hooks tanstack-query path-alias tailwind');
  app.write({
    'src/probe.ts': PROBE,
    'src/App.vue': `<script setup lang="ts">
      import { useQueryClient } from '@tanstack/vue-query'
      import { probe } from '@/probe'
      const count = useQueryClient().isFetching()
      </script>
      <template><p class="${CLASS}">{{ probe }} {{ count }}</p></template>`,
  });
  app.sh(`npm pkg set devDependencies.${BROWSER}=21.0.4`);
  app.install();
  app.sh('npm run build');
  expectClassInCss(app, 'dist');
  expect(pageText(app)).toBe('aliased 0');
  expectFormatting(app, "export const a = 'b'\n");
});

test('SvelteKit', () => {
  const app = createStarter('sv@0.17.1 create web --template minimal --types ts --no-add-ons --no-install');
  app.add('prettier git-hooks drizzle tailwind path-alias');
  app.write({
    'src/probe.ts': PROBE,
    'src/routes/+page.svelte': `<script lang="ts">import { probe } from '@/probe'</script><p class="${CLASS}">{probe}</p>`,
  });
  app.install();
  app.sh('npm run check && npm run build');
  expectClassInCss(app, '.svelte-kit/output/client');
  expectMigration(app, '`users`');
  expectFormatting(app, "export const a = 'b';\n");
  expect(app.read('src/routes/+page.svelte')).toContain("\n\timport { probe } from '@/probe';\n");
});

test('Next.js', () => {
  const flags =
    '--ts --app --empty --no-tailwind --no-eslint --no-src-dir --skip-install --disable-git --use-npm --yes';
  // The empty starter has no web fonts, which a build would download.
  const app = createStarter(`create-next-app@16.4.3 web ${flags}`);
  app.edit('tsconfig.json', /,\s*"paths": \{[^}]*\}/, '');
  expect(app.read('tsconfig.json')).not.toContain('@/');
  app.add('drizzle tanstack-query tailwind path-alias prettier');
  app.write({
    'probe.ts': PROBE,
    'app/page.tsx': `"use client";
      import { useQueryClient } from "@tanstack/react-query";
      import { probe } from "@/probe";
      export default function Page() { return <p className="${CLASS}">{probe + useQueryClient().isFetching()}</p>; }`,
  });
  app.install();
  app.sh('npm run build');
  expectClassInCss(app, '.next/static');
  expect(app.read('.next/server/app/index.html')).toContain('>aliased0</p>');
  expectMigration(app, '`users`');
});

test('NestJS', () => {
  const app = createStarter('@nestjs/cli@12.0.15 new web --skip-install --skip-git --skip-skills --no-observe -p npm');
  app.add('nest-module drizzle prettier git-hooks', '-i name=order-item -i database=postgresql');
  app.write({
    'request.mjs': `
      import { NestFactory } from '@nestjs/core';
      import { AppModule } from './dist/app.module.js';
      const app = await NestFactory.create(AppModule, { logger: false });
      await app.listen(0, '127.0.0.1');
      console.log(await (await fetch((await app.getUrl()) + '/order-item')).text());
      await app.close();`,
  });
  app.install();
  app.sh('npm run build');
  expect(app.sh('node request.mjs')).toBe('[]\n');
  expectMigration(app, '"users"');
  expect(app.read('compose.yaml')).toContain('image: postgres:17');
  expectFormatting(app, "export const a = 'b';\n");
});
