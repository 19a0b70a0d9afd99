import { findGit, findRepository, withoutRepositoryVariables } from '../base/git-env';
import { load } from '../base/libraries';

/** What git knows about a file that is no longer in the working tree. */
export interface LastSeen {
  /** The last commit that has it. */
  commit: string;
  /** When it was removed, in milliseconds, if that has been committed. */
  removedAt: number | undefined;
  /** Its next path, if git takes the removal for a rename. */
  renamedTo: string | undefined;
}

// The first two keep git from starting programs that the repository's config names.
const SETTINGS = [
  '-c',
  'core.fsmonitor=false',
  '-c',
  'log.showSignature=false',
  '--literal-pathspecs',
  '--no-optional-locks',
];
const RENAMES = ['-M', '--diff-filter=R', '--name-status', '-z', '--relative'];

/** Reads the history of a project's files. Paths are from the project's root. Outside git, it finds nothing. */
export class GitHistory {
  private readonly outputs = new Map<string, string | undefined>();

  constructor(private readonly root: string) {}

  lastSeen(file: string): LastSeen | undefined {
    if (this.filesIn('HEAD').has(file)) {
      const renamedTo = renameOf(file, this.git('diff-index', '--cached', ...RENAMES, 'HEAD'));
      return { commit: 'HEAD', removedAt: undefined, renamedTo };
    }
    const removal = this.git(
      'log',
      '-1',
      '--no-follow',
      '--no-renames',
      '--diff-filter=D',
      '--format=%H %ct',
      '--',
      file,
    );
    const [commit, seconds] = removal?.trim().split(' ') ?? [];
    if (!commit) return undefined;
    const renamedTo = renameOf(file, this.git('diff-tree', '-r', ...RENAMES, `${commit}^`, commit));
    return { commit: `${commit}^`, removedAt: Number(seconds) * 1000, renamedTo };
  }

  /** The last commit from before the file was added. For a file that was never committed, that is the newest one. */
  commitBefore(file: string): string {
    const added = this.git(
      'log',
      '-1',
      '--no-follow',
      '--no-renames',
      '--diff-filter=A',
      '--format=%H',
      '--',
      file,
    )?.trim();
    return added ? `${added}^` : 'HEAD';
  }

  /** The last few commits up to a time in ISO 8601, newest first. */
  commitsUntil(time: string): string[] {
    const seconds = Math.floor(Date.parse(time) / 1000) || 0;
    return this.git('rev-list', '--max-count=10', `--min-age=${seconds}`, 'HEAD', '--')?.match(/\w+/g) ?? [];
  }

  filesIn(commit: string): Set<string> {
    return new Set(this.git('ls-tree', '-r', '-z', '--name-only', commit)?.split('\0'));
  }

  textIn(commit: string, file: string): string | undefined {
    return this.git('cat-file', 'blob', `${commit}:./${file}`);
  }

  private git(...args: string[]): string | undefined {
    const key = args.join('\0');
    if (this.outputs.has(key)) return this.outputs.get(key);
    const [program, repository] = [findGit(), findRepository(this.root)];
    if (!program || !repository) return undefined;
    const env = Object.entries(withoutRepositoryVariables(process.env, { keepSettings: true }));
    const place = [`--git-dir=${repository.gitFolder}`, `--work-tree=${repository.root}`];
    const { status, stdout } = load.childProcess().spawnSync(program, [...place, ...SETTINGS, ...args], {
      cwd: this.root,
      env: Object.fromEntries(env.filter(([name]) => !name.endsWith('_PATHSPECS'))),
      encoding: 'utf8',
      maxBuffer: Number.POSITIVE_INFINITY,
      windowsHide: true,
    });
    this.outputs.set(key, status === 0 ? stdout : undefined);
    return this.outputs.get(key);
  }
}

/** `renames` is a status, an old path and a new path for each rename. */
function renameOf(file: string, renames = ''): string | undefined {
  const fields = renames.split('\0');
  const index = fields.findIndex((field, position) => position % 3 === 1 && field === file);
  return index < 0 ? undefined : fields[index + 1];
}
