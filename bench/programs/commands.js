/** Lets the bench call this process's functions by name, and ends the process with the bench. */
export function answer(ready, commands = {}) {
  process.on('message', async ({ id, name, args }) =>
    process.send({ id, result: await commands[name](...args) }),
  );
  process.on('disconnect', () => process.exit());
  process.send({ id: 0, result: ready });
}

export const options = JSON.parse(process.argv[2] ?? '{}');
