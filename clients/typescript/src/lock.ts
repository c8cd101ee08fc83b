export type Lock = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** Runs one piece of work at a time: across tabs where Web Locks exist, and otherwise within this client. */
export function createLock(name: string): Lock {
  let queue: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = queue.then(() => acrossTabs(name, work));
    queue = result.catch(() => {});
    return result;
  };
}

async function acrossTabs<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  const locks: LockManager | undefined = globalThis.navigator?.locks;
  if (!locks) return work();
  let granted = false;
  try {
    return await locks.request(name, () => {
      granted = true;
      return work();
    });
  } catch (error) {
    if (granted) throw error;
    return work(); // a page whose storage is blocked is refused locks
  }
}
