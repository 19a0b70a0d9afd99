import { hygenCommand } from '../cli/hygen/command';

void hygenCommand(process.argv.slice(3));
