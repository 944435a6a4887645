/** Resolves when `work` has ended, or when the time is up. */
export function waitAtMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds)
    const ended = () => {
      clearTimeout(timer)
      resolve()
    }
    work.then(ended, ended)
  })
}
