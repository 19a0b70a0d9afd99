import { plopCommand } from '../cli/plop/command';

void plopCommand(process.argv.slice(3));
