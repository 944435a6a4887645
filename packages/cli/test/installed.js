import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, onTestFinished } from 'vitest'
import { packages, root } from '../../../testing/src/workspace.js'
import { env, pack, run, tarball, useFolder, write } from '../../../testing/test/consumer/project.js'

const USED = ['cli', 'core', 'activity', 'patch-history', 'follower', 'viewer']

/** Read from the folder, as NestJS does not export its manifests. */
const versionOf = (name, folder) =>
  JSON.parse(readFileSync(join(root, folder, 'node_modules', name, 'package.json'))).version

const manifest = (ours, others, more) => ({
  ...more,
  dependencies: {
    ...Object.fromEntries(ours.map((name) => [`@goosetrail/${name}`, `file:${tarball(name)}`])),
    ...others,
  },
})

const config = `
console.log('connecting to', process.env.MONGODB_URI, 'or mongodb://ann:hunter2@127.0.0.1')
mongoose.model('Note', new mongoose.Schema({ _id: Number, text: String }).plugin(patchHistory))
setInterval(() => {}, 1000)
`

function files() {
  const mongoose = versionOf('mongoose', 'testing')
  const nest = ['@nestjs/common', '@nestjs/mongoose', 'rxjs', 'typescript'].map((name) => [name, versionOf(name, '.')])
  return {
    // Without hoisting, a project finds none of the others' packages.
    'pnpm-workspace.yaml': { packages: ['*'], hoist: false, strictPeerDependencies: true },
    'package.json': {},

    'esm/package.json': manifest(USED, { mongoose }, { type: 'module' }),
    'esm/goosetrail.config.js': `import mongoose from 'mongoose'
      import { patchHistory } from '@goosetrail/patch-history'
      ${config}
      export default () => mongoose.connect(process.env.MONGODB_URI)`,

    'cjs/package.json': manifest(USED.slice(0, 4), { mongoose: versionOf('mongoose8', 'testing') }),
    'cjs/goosetrail.config.js': `const mongoose = require('mongoose')
      const { patchHistory } = require('@goosetrail/patch-history')
      ${config}
      module.exports = () => {
        mongoose.connect(process.env.MONGODB_URI)
        return mongoose.connection
      }`,

    'nest/package.json': manifest(USED.slice(0, 4), {
      mongoose,
      ...Object.fromEntries(nest),
      '@nestjs/core': versionOf('@nestjs/core', 'packages/viewer'),
      'reflect-metadata': '^0.2.2',
    }),
    'nest/tsconfig.json': {
      compilerOptions: {
        module: 'nodenext',
        target: 'es2023',
        strict: true,
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        paths: { '@app/*': ['./src/*'] },
      },
    },
    'nest/src/status.ts': "export enum Status { Open = 'open' }\nexport type Cents = number",
    'nest/src/order.ts': `import { Prop, Schema } from '@nestjs/mongoose'
      import { type Cents, Status } from '@app/status'
      @Schema()
      export class Order {
        @Prop() _id!: Cents
        @Prop() status!: Status
        @Prop() closedAt?: Date
      }`,
    'nest/src/app.module.ts': `import { patchHistory } from '@goosetrail/patch-history'
      import { Module } from '@nestjs/common'
      import { MongooseModule, SchemaFactory } from '@nestjs/mongoose'
      import { Order } from './order'
      const schema = SchemaFactory.createForClass(Order).plugin(patchHistory)
      @Module({ imports: [MongooseModule.forRoot(process.env.MONGODB_URI!), MongooseModule.forFeature([{ name: Order.name, schema }])] })
      export class AppModule {}`,
  }
}

/** Starts a process, which is killed after the test. `until` waits for its output to match. */
export function start(cwd, command, args, variables) {
  const { NO_COLOR, ...inherited } = env
  const child = spawn(command, args, { cwd, env: { ...inherited, TERM: 'xterm', ...variables } })
  onTestFinished(() => child.kill('SIGKILL'))
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (text) => {
      output[name] += text
      child.emit('output')
    })
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }))
  async function until(pattern) {
    for (;;) {
      const found = pattern.exec(output.stdout + output.stderr)
      if (found) return found
      const result = await Promise.race([ended, once(child, 'output')])
      if ('code' in result) throw new Error(`It ended without ${pattern}:\n${output.stdout}${output.stderr}`)
    }
  }
  return { child, ended, until }
}

/** Installs the packed command in an ESM, a CommonJS and a NestJS project outside the checkout. */
export function useInstalled() {
  const workspace = useFolder()
  beforeAll(async () => {
    await Promise.all(packages.filter(({ name }) => USED.includes(name)).map(pack))
    for (const [name, content] of Object.entries(files())) write(join(workspace, name), content)
    await run(workspace, 'pnpm', 'install', '--prefer-offline', '--no-frozen-lockfile')
  }, 300_000)
  return (name) => ({ folder: join(workspace, name), bin: join(workspace, name, 'node_modules/.bin/goosetrail') })
}
