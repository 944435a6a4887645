import type { SchemaPaths } from '../../2-contract/plugin-set.js'
import type { Target } from '../../2-contract/target.js'
import type { SchemaInternals } from '../internals/internals.js'
import { unrecordedOf } from './unrecorded-paths.js'
import { type Subdocument, subdocumentsOf, variantsOf } from './walk-schema.js'

/** The fields that Mongoose moves by itself. */
function untrackedOf(schema: SchemaInternals): string[] {
  const own = [schema.options.versionKey, schema.$timestamps?.createdAt, schema.$timestamps?.updatedAt]
  const isStamped = (child: SchemaInternals) => child.$timestamps?.updatedAt
  const holdsStamps = ({ schema: child }: Subdocument) =>
    [...subdocumentsOf(child)].some((each) => isStamped(each.schema))
  const inner = [...subdocumentsOf(schema, holdsStamps)].flatMap(({ path, schema: child, repeats }) =>
    isStamped(child) && !repeats ? `${path}.${isStamped(child)}` : [],
  )
  return [...new Set([...own.filter((path) => typeof path === 'string'), ...inner])]
}

/** What a model's schema says of its paths. A path that one discriminator leaves unrecorded is so for all of them. */
export function schemaPathsOf(own: SchemaInternals): SchemaPaths {
  const family = own._baseSchema ?? own
  let known: { variants: number; matcher: Target['unrecorded'] } | undefined
  function unrecorded() {
    const variants = family.discriminators ? Object.keys(family.discriminators).length : 0
    // A discriminator attaches before Mongoose lists it in its base, so its own schema is named too.
    if (known?.variants !== variants)
      known = { variants, matcher: unrecordedOf([...new Set([...variantsOf(family), own])]) }
    return known.matcher
  }
  return { untracked: untrackedOf(own), unrecorded }
}
