import type { Deleted, DeletedDocument, ModelOverview } from '../src/shapes.js'
import type { Params } from './data/api.js'
import { documentParams } from './data/place.js'
import { useSession } from './data/session.js'
import { usePages } from './data/use-load.js'
import { isObject, textOf } from './data/words.js'
import { Actor, DocumentName, Reason, When } from './parts/byline.js'
import { Link } from './parts/link.js'
import { Empty, Loaded, More } from './parts/status.js'
import { Value } from './parts/value.js'

export const BINS = {
  trash: {
    title: 'Trash',
    about: 'Documents that were soft-deleted, and are still in their collection.',
    has: (model: ModelOverview) => model.trash,
  },
  archive: {
    title: 'Archive',
    about: 'Documents that have left their collection, and live on in the history.',
    has: (model: ModelOverview) => model.recorded,
  },
}

type Bin = keyof typeof BINS

function Row({ document, canRestore }: { document: DeletedDocument; canRestore: boolean }) {
  const { preview } = useSession()
  const { at, actor, reason, summary } = document
  return (
    <li class="deleted">
      <div class="grow">
        <DocumentName of={document} />
        <p class="meta muted">
          {Object.entries(summary).map(([field, value]) => (
            <span key={field} class="brief">
              {field}: {isObject(value) ? textOf(value) : <Value value={value} />}
            </span>
          ))}
        </p>
      </div>
      <div class="by">
        {actor !== null && <Actor of={document} />} {at && <When at={at} />}
        <Reason of={reason} />
      </div>
      {canRestore && (
        <button type="button" onClick={() => preview({ kind: 'restore', params: documentParams(document) })}>
          Restore…
        </button>
      )}
    </li>
  )
}

function List({ bin, model }: { bin: Bin; model: ModelOverview }) {
  const load = usePages<Deleted>(bin, { model: model.name, collection: model.collection })
  // A document that was deleted more than once can be on several pages.
  const all = load.pages.flatMap((page) => page.documents)
  const documents = all.filter(({ key }, index) => all.findIndex((each) => each.key === key) === index)
  return (
    <Loaded load={load}>
      {() => (
        <>
          {documents.length === 0 ? (
            <Empty title="Nothing here">
              No {model.name} is in the {bin}.
            </Empty>
          ) : (
            <ul class="card">
              {documents.map((document) => (
                <Row key={document.key} document={document} canRestore={model.can.restore} />
              ))}
            </ul>
          )}
          <More load={load} />
        </>
      )}
    </Loaded>
  )
}

export function DeletedView({ bin, place }: { bin: Bin; place: Params }) {
  const { title, about, has } = BINS[bin]
  const models = useSession().models.filter(has)
  const isChosen = ({ name, collection }: ModelOverview) =>
    name === (place.model ?? name) && collection === (place.collection ?? collection)
  const chosen = models.find(isChosen)
  const hasTwin = (model: ModelOverview) => models.some((other) => other !== model && other.name === model.name)
  return (
    <>
      <div class="heading">
        <div>
          <h1>{title}</h1>
          <p class="muted">{about}</p>
        </div>
      </div>
      <nav class="tabs" aria-label="Models">
        {models.map((model) => (
          <Link
            key={`${model.name} ${model.collection}`}
            to={{ view: bin, model: model.name, collection: model.collection }}
            current={model === chosen}
          >
            {hasTwin(model) ? `${model.name} (${model.collection})` : model.name}
          </Link>
        ))}
      </nav>
      {chosen ? (
        <List bin={bin} model={chosen} />
      ) : (
        <Empty title="No such model">None that you may see has this list.</Empty>
      )}
    </>
  )
}
