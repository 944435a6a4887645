import { once } from 'node:events'
import { mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { patchHistory } from '@goosetrail/patch-history'
import { expect, test } from 'vitest'
import { goosetrail, model, useApplications } from './command.js'

const open = useApplications()
const { project } = open
const oneLine = (text) => expect.stringMatching(new RegExp(`^goosetrail: .*${text}.*\n$`))

test.each([
  [{}, 'There is no goosetrail.config.js .*goosetrail init'],
  [{ 'goosetrail.config.js': '', 'goosetrail.config.ts': '' }, 'Both .* choose with --config'],
  [{ 'goosetrail.config.ts': 'export default () => {' }, 'goosetrail.config.ts failed: .*Unexpected token'],
  [{ 'goosetrail.config.ts': "import './gone.js'" }, "failed: Cannot find module './gone.js'"],
  [
    { 'goosetrail.config.ts': "import './user'", 'user.ts': '\nshema.plugin()' },
    'shema is not defined \\(in user.ts:2\\)',
  ],
  [{ 'goosetrail.config.mjs': 'export default { uri: 1 }' }, 'must export by default a function'],
  [{ 'goosetrail.config.mjs': 'export default () => {}' }, 'must return the Mongoose connection'],
  [
    { 'goosetrail.config.mjs': "export default () => { throw new Error('no mongodb://a:p@ss/w@h\\nb') }" },
    'no mongodb://a:\\*\\*\\*@h b',
  ],
  [{ 'goosetrail.config.cjs': Buffer.from("\nconst name = 'caf\xe9'", 'latin1') }, 'not in UTF-8, as line 2 shows'],
])('a missing or broken config gives one clear line (%#)', async (files, problem) => {
  expect(await goosetrail(project(files), 'verify')).toMatchObject({ code: 2, stdout: '', stderr: oneLine(problem) })
})

test('a config loads however Windows has saved it, also from a folder below it', async () => {
  const { name } = await open((connection) => model(connection, 'Note', {}, [patchHistory]))
  const source = `// café\r\nexport default () =>\r\n  goosetrailTestConfigs.get('${name}')()\r\n`
  const utf16 = (text) => Buffer.from(text, 'utf16le')
  for (const [extension, bytes] of [
    ['mjs', `\ufeff${source}`],
    ['ts', `\ufeff${source}`],
    ['js', utf16(`\ufeff${source}`)],
    ['ts', utf16(`\ufeff${source}`).swap16()],
    ['cjs', utf16(source.replace('export default', 'module.exports ='))],
  ]) {
    const below = join(project({ [`goosetrail.config.${extension}`]: bytes }), 'src')
    mkdirSync(below)
    const { stderr, json } = await goosetrail(below, 'verify --json')
    expect([extension, stderr, json.database]).toEqual([extension, '', name])
  }
})

test('decorated fields and their metadata work without a tsconfig, or a TypeScript to compile them', async () => {
  const source = `const types: string[] = []
    const own = Reflect.metadata
    Reflect.metadata = (key, type) => () => void (key === 'design:type' && types.push(type.name))
    const Prop = () => () => {}
    class Order { @Prop() name!: string; @Prop() due?: Date; @Prop() total: number = 5 }
    Reflect.metadata = own
    throw new Error(\`\${types} \${new Order().total}\`)`
  const { stderr } = await goosetrail(project({ 'goosetrail.config.ts': source }), 'verify')
  expect(stderr).toEqual(oneLine('failed: String,Date,Number 5'))
})

test('wrong use gives one line and code 2, which --json has as its one value', async () => {
  const { run } = await open((connection) => {
    model(connection, 'Order', {}, [patchHistory])
    model(connection, 'Cache', {}, [])
  })
  for (const [args, problem] of [
    ['verify orders', "no model 'orders'. Did you mean `Order`"],
    ['log Cache', 'Cache has no Goosetrail plugin'],
    ['verfy', 'Did you mean verify'],
    ['log --from 01/02/2025', 'ambiguous'],
    ['verify --config gone.js', 'no config file'],
    ['doctor --url=mongodb://ann:hunter2@127.0.0.1', 'ann:\\*\\*\\*@127'],
  ]) {
    const { code, stderr, json } = await run(`${args} --json`)
    expect([code, stderr, json.error.message]).toEqual([2, oneLine(problem), expect.stringMatching(problem)])
  }
})

test('a config without a model that has a plugin is an error, and no clean bill of health', async () => {
  const { run } = await open(() => {})
  expect(await run('verify')).toMatchObject({ code: 2, stderr: oneLine('no model with a Goosetrail plugin') })
})

test('an unreachable server or an unreadable URI gives one line, without the password', async () => {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const closed = `127.0.0.1:${server.address().port}`
  await once(server.close(), 'close')
  for (const [uri, problem] of [
    [`mongodb://ann:hunter2@${closed}/shop`, `${closed} cannot be reached within 1s .*ECONNREFUSED`],
    [`mongodb://ann:hunter2@${closed}/?serverSelectionTimeoutMS=50`, 'cannot be reached: .*ECONNREFUSED'],
    [`mongodb://ann:a@hunter2@${closed}/`, 'percent-encoded'],
    [`mongodb://ann:hunter2/@${closed}/`, 'unescaped'],
    ['mongodb://ann:hunter2', 'cannot be read'],
  ]) {
    const { code, stdout, stderr } = await goosetrail(project(), ['doctor', '--uri', uri, '--timeout', '1', '--json'])
    expect([code, stderr]).toEqual([2, oneLine(problem)])
    expect(stdout + stderr).not.toContain('hunter2')
  }
})

test('init writes a starter that suits the project, and overwrites nothing', async () => {
  for (const [files, name, text] of [
    [{}, 'goosetrail.config.js', 'module.exports = async'],
    [{ 'package.json': '\ufeff{ "type": "module" }' }, 'goosetrail.config.js', 'export default async'],
    [
      { 'package.json': '{"dependencies":{"@nestjs/mongoose":"*"}}', 'tsconfig.json': '{}' },
      'goosetrail.config.ts',
      'NestFactory',
    ],
  ]) {
    const folder = project(files)
    expect((await goosetrail(folder, 'init')).code).toBe(0)
    expect(readFileSync(join(folder, name), 'utf8')).toContain(text)
  }
  const folder = project({ 'goosetrail.config.cjs': 'mine' })
  for (const args of ['init', 'init --config goosetrail.config.cjs'])
    expect(await goosetrail(folder, args)).toMatchObject({ code: 2, stderr: oneLine('exists already') })
  expect([readdirSync(folder).length, readFileSync(join(folder, 'goosetrail.config.cjs'), 'utf8')]).toEqual([2, 'mine'])
})

test('the help of every command has examples', async () => {
  const { stdout } = await goosetrail(project(), '--help')
  const commands = Array.from(stdout.matchAll(/^ {2}(?!goosetrail)([a-z]+) /gm), ([, name]) => name)
  expect(commands).toHaveLength(19)
  for (const name of [...commands, 'keys status', 'keys migrate', 'keys generate'])
    expect(await goosetrail('.', `${name} --help`)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`Examples:\n  goosetrail ${name}`),
    })
})
