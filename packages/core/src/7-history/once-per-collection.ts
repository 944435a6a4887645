interface Keeper {
  readonly side: { readonly name: string; readonly model: { readonly db: unknown } }
}

/** Of those that keep their rows in one collection, only the first. */
export const oncePerCollection = <Each extends Keeper>(all: readonly Each[]): Each[] =>
  all.filter(
    ({ side }, at) =>
      all.findIndex((each) => each.side.model.db === side.model.db && each.side.name === side.name) === at,
  )
