import mongoose from 'mongoose'

/** What kind of server a URI leads to, and whether tests can inject faults there. */
export async function inspectServer(uri) {
  const client = await mongoose.mongo.MongoClient.connect(uri)
  try {
    const admin = client.db('admin')
    const { setName, msg } = await admin.command({ hello: 1 })
    const { version } = await admin.command({ buildInfo: 1 })
    const parameters = await admin.command({ getParameter: 1, enableTestCommands: 1 }).catch(() => ({}))
    const kind = msg === 'isdbgrid' ? 'sharded cluster' : setName ? 'replica set' : 'standalone server'
    return { kind, version, hasFailPoints: Boolean(parameters.enableTestCommands) }
  } finally {
    await client.close()
  }
}
