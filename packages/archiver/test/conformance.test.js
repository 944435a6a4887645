import { archiver } from '@goosetrail/archiver'
import { conformance } from '@goosetrail/testing'
import { expect } from 'vitest'
import { heldBy, rowsOf } from './rows.js'

conformance('archiver', {
  plugins: [archiver],
  async check({ db, Order, changes }) {
    const rows = await rowsOf(db, Order)
    const displaced = changes.filter((change) => change.before)
    expect(rows).toHaveLength(displaced.length)
    for (const { id } of displaced) {
      const own = rows.filter((row) => row.origin.equals(id))
      const expected = displaced.filter((change) => change.id.equals(id))
      expect(own.map(heldBy)).toEqual(expected.map((change) => change.before))
      expect(own.map((row) => 'deleted' in row)).toEqual(expected.map((change) => change.kind === 'delete'))
      expect(new Set(own.map((row) => row.version)).size).toBe(own.length)
    }
  },
})
