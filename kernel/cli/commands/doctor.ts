import { Command } from 'commander';
export const doctor: Command = new Command('doctor');
