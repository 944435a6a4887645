import { inspect } from 'node:util'
import { fieldEncryption } from '@goosetrail/field-encryption'
import { major, mongoose, useDatabase } from '@goosetrail/testing'
import { beforeAll, expect, test } from 'vitest'
import { failure, key } from './support.js'

const db = useDatabase()
const HUSH = 'hush-hush'
let Person

beforeAll(async () => {
  const fail = (value) => {
    throw new Error(`Not ${value}`)
  }
  const definition = {
    code: { type: String, unique: true, sparse: true },
    age: Number,
    email: { type: String, match: [/@/, '{VALUE} is no address'] },
    level: { type: String, enum: ['low'], maxlength: 20 },
    odd: { type: String, validate: fail },
    salary: { type: Number, max: 5 },
    dates: [Date],
    address: { zip: Number },
    main: new mongoose.Schema({ pin: Number }),
    cards: [{ pin: { type: Number, max: 5 } }],
  }
  const fields = ['email', 'level', 'odd', 'salary', 'dates', 'address', 'main', 'cards.pin']
  Person = await db.model(definition, [
    [fieldEncryption, { fields, searchable: ['email', 'salary', 'cards.pin'], secret: key(1) }],
  ])
})

const printed = (value) => inspect(value, { depth: 12 }) + JSON.stringify(value) + (value.stack ?? '') + String(value)

test.each([{}, { middleware: false }])("Mongoose's errors quote no encrypted value, with %o", async (options) => {
  const bad = [
    ...['email', 'level', 'odd', 'salary', 'address', 'main'].map((path) => ({ [path]: HUSH })),
    { level: HUSH.repeat(9) },
    { salary: 987654 },
    { dates: [HUSH] },
    { address: { zip: HUSH } },
    { main: { pin: HUSH } },
    { cards: [{ pin: HUSH }] },
    { cards: [{ pin: 987654 }] },
  ]
  const unordered = { ...options, ordered: false, throwOnValidationError: true }
  const calls = bad.flatMap((values) => [
    () => new Person(values).save(options),
    // Mongoose 9 has deprecated it.
    () => (major === 8 ? Promise.reject(new Person(values).validateSync()) : new Person(values).validate()),
    () => Person.validate(values),
    () => Person.insertMany([values], options),
    () => Person.insertMany([values], unordered),
    () => Person.bulkSave([new Person(values)], options),
    () => Person.bulkWrite([{ insertOne: { document: values } }], unordered),
    () => Person.updateOne({}, { $set: values }, { ...options, runValidators: true }),
    () => Person.findOneAndReplace({}, values, { ...options, runValidators: true }),
  ])
  const valid = { code: 'taken', email: `${HUSH}@` }
  calls.push(
    () => Person.find({ salary: HUSH }, null, options),
    () =>
      Person.find({ salary: { $in: [HUSH] } })
        .cursor(options)
        .next(),
    () => Person.find({ cards: { $elemMatch: { pin: HUSH } } }, null, options),
    () => Person.updateOne({}, { $push: { cards: { pin: HUSH } } }, options),
    () => Person.updateOne({}, { $inc: { salary: HUSH } }, options),
    () => Person.bulkWrite([{ updateOne: { filter: {}, update: { salary: HUSH } } }], options),
    () => Person.findOne({ $or: [{ email: HUSH }], age: 1 }, null, options).orFail(),
    () => Person.updateOne({ email: HUSH }, { age: 1 }, options).orFail(),
    () => Person.insertMany([valid, valid], options),
    () => Person.insertMany([valid, { email: `${HUSH}@` }, { salary: HUSH }], unordered),
    () =>
      Person.bulkWrite([
        { updateOne: { filter: { age: 9 }, update: { ...valid, $inc: { salary: 987654 } }, upsert: true } },
      ]),
    () => new Person({ cards: [{ pin: 987654 }] }).cards[0].validate(),
    () => Person.castObject({ salary: HUSH }),
  )
  const leaks = []
  for (const [index, call] of calls.entries()) {
    // Mongoose lets a few of these values through some of these calls.
    const outcome = await (async () => call())().then(
      () => undefined,
      (error) => error,
    )
    if (!outcome) expect(index).toBeLessThan(bad.length * 9)
    else if (/hush|987654/.test(printed(outcome)))
      leaks.push([String(call), bad[Math.floor(index / 9)], printed(outcome).slice(0, 400)])
  }
  expect(leaks).toEqual([])
  await Person.deleteMany({})
})

test('an error keeps its type, its path, its wording, and the values of other fields', async () => {
  const error = await failure(Person.create({ email: HUSH, age: 'old', salary: 6 }))
  expect(error).toBeInstanceOf(mongoose.Error.ValidationError)
  expect(error.errors.email).toMatchObject({ path: 'email', kind: 'regexp', message: '[redacted] is no address' })
  expect(error.errors.salary.message).toBe('Path `salary` ([redacted]) is more than maximum allowed value (5).')
  expect([error.errors.age.value, error.message.includes('"old"')]).toEqual(['old', true])
  const missing = await failure(Person.findOne({ email: HUSH, age: 1 }).orFail())
  expect([missing.name, missing.filter]).toEqual(['DocumentNotFoundError', { email: '[redacted]', age: 1 }])
  const partly = await failure(Person.insertMany([{ code: 'a', email: 'a@b' }, { code: 'a' }]))
  expect(partly.insertedDocs.map(({ email }) => email)).toEqual(['a@b'])
})

test('an array that refuses a value at once does not quote it', () => {
  const { dates } = new Person({ dates: [] })
  for (const add of [() => dates.push(HUSH), () => dates.addToSet(HUSH), () => dates.set(0, HUSH)]) {
    let error
    try {
      add()
    } catch (thrown) {
      error = thrown
    }
    expect(error.name).toBe('CastError')
    expect(printed(error)).not.toContain(HUSH)
  }
})
