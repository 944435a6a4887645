import { expect, test } from 'vitest'
import { withDatabase } from '../src/server-uri.js'

test.each([
  ['mongodb://a:1', 'mongodb://a:1/new'],
  ['mongodb://a:1?w=1', 'mongodb://a:1/new?w=1'],
  ['mongodb://a:1,b:2/old?replicaSet=rs&tlsCAFile=/ca/', 'mongodb://a:1,b:2/new?replicaSet=rs&tlsCAFile=/ca/'],
  ['mongodb://ann:p%2Fw@a/', 'mongodb://ann:p%2Fw@a/new?authSource=admin'],
  ['mongodb://ann:pw@a/old?w=1', 'mongodb://ann:pw@a/new?w=1&authSource=old'],
  ['mongodb://ann:pw@a/old?authSource=users', 'mongodb://ann:pw@a/new?authSource=users'],
  ['mongodb://ann@a/?authMechanism=MONGODB-X509', 'mongodb://ann@a/new?authMechanism=MONGODB-X509'],
  ['mongodb+srv://ann:pw@a.example.com/?w=1', 'mongodb+srv://ann:pw@a.example.com/new?w=1'],
])('%s keeps its options and its user in another database', (uri, expected) => {
  expect(withDatabase(uri, 'new')).toBe(expected)
})
