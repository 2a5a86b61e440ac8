import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { sharedPath } from './shared.ts';

export interface Report {
  /** How many times each operation was answered. */
  answered: Record<string, number>;
  neverCalled: string[];
  refusals: string[];
}

export interface Appliance {
  url: string;
  report(): Promise<Report>;
  close(): Promise<void>;
}

/** Starts `replay-appliance`, which answers with Cisco's samples, on a free loopback port. */
export async function startAppliance(): Promise<Appliance> {
  const child = spawn('python3', [sharedPath('replay-appliance'), '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const [url] = await Promise.race([
    once(createInterface({ input: child.stdout }), 'line'),
    exited.then(([code]) => Promise.reject(new Error(`replay-appliance ended with code ${code}.`))),
  ]);
  return {
    url,
    report: async () => (await fetch(`${url}/report`)).json() as Promise<Report>,
    async close() {
      child.kill();
      await exited;
    },
  };
}
