// A process that moves documents until it is killed. It runs the built packages.
import { createRequire } from 'node:module'
import { archiveOf, archiver } from '../dist/index.mjs'

const [uri, major, name, appName] = process.argv.slice(2)
const mongoose = createRequire(import.meta.resolve('@goosetrail/testing'))(major === '8' ? 'mongoose8' : 'mongoose')
const connection = await mongoose.createConnection(uri, { appName, monitorCommands: true }).asPromise()
const Model = connection.model(name, new mongoose.Schema({ _id: Number, cold: Boolean }).plugin(archiver))
await Model.init()

connection.getClient().on('commandStarted', ({ commandName }) => process.send(commandName))
// It stalls before it can finish, however late the kill comes.
const onProgress = ({ moved }) => moved >= 100 && new Promise(() => {})
process.on('disconnect', () => process.exit())
await archiveOf(Model).move({ cold: true }, { batchSize: 10, onProgress })
