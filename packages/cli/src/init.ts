import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { configsIn } from './application/config-file.js'
import { type AddCommands, examples } from './invocation.js'
import { wrongUse } from './output/failure.js'

const CONNECT = `async () => {
  const uri = process.env.MONGODB_URI
  if (!uri) throw new Error('Set MONGODB_URI.')
  await mongoose.connect(uri)
  return mongoose.connection
}
`

const ESM = `import mongoose from 'mongoose'

// Import the files that compile your models, with their plugins:
// import './src/models/index.js'

export default ${CONNECT}`

const COMMON_JS = `const mongoose = require('mongoose')

// Require the files that compile your models, with their plugins:
// require('./src/models')

module.exports = ${CONNECT}`

const NEST = `import { NestFactory } from '@nestjs/core'
import { getConnectionToken } from '@nestjs/mongoose'
// This starts every provider of the module. If some run schedules or queues, import one with only the models.
import { AppModule } from './src/app.module.js'

export default async () => {
  const app = await NestFactory.createApplicationContext(AppModule, { logger: ['error'], abortOnError: false })
  return app.get(getConnectionToken())
}
`

function starterFor(cwd: string, given: string | undefined): { name: string; source: string } {
  const file = join(cwd, 'package.json')
  const manifest = existsSync(file) ? readFileSync(file, 'utf8') : ''
  const name = given ?? `goosetrail.config.${existsSync(join(cwd, 'tsconfig.json')) ? 'ts' : 'js'}`
  if (name.endsWith('ts')) return { name, source: manifest.includes('"@nestjs/mongoose"') ? NEST : ESM }
  const isModule = name.endsWith('.mjs') || (!name.endsWith('.cjs') && /"type"\s*:\s*"module"/.test(manifest))
  return { name, source: isModule ? ESM : COMMON_JS }
}

export const addInit: AddCommands = (program, invocation) => {
  program
    .command('init')
    .description('write a starter config')
    .addHelpText('after', examples('init', 'init --config tools/goosetrail.mjs'))
    .action(() => {
      const { host, terminal, options } = invocation
      const { name, source } = starterFor(host.cwd, options.config)
      const file = resolve(host.cwd, name)
      const present = existsSync(file) ? name : options.config === undefined && configsIn(host.cwd)[0]
      if (present) throw wrongUse(`${present} exists already, and was left as it is.`)
      writeFileSync(file, source, { flag: 'wx' })
      terminal.print(`Wrote ${name}. Make it load your models, and then try \`goosetrail doctor\`.`)
      terminal.json({ file })
    })
}
