/** The limits that docs/reference/viewer.md states. */
export const LIMITS = {
  pageSize: 50,
  largestPage: 200,
  bodyBytes: 16_384,
  parameterLength: 4096,
  reasonLength: 1000,
  /** The characters of one text, of one entry's values, and of a whole state or comparison. */
  textLength: 20_000,
  entryLength: 50_000,
  documentLength: 500_000,
  changesPerEntry: 200,
  changesPerDocument: 2000,
  previewedDocuments: 50,
  listedConflicts: 200,
  /** The changes that a chart counts in all, in one minute or second, and where it has to read whole entries. */
  charted: 3000,
  chartedPerSlot: 1000,
  chartedEntries: 500,
  counted: 1000,
  blamedEntries: 1000,
  cellLength: 32_000,
  searchMs: 10_000,
} as const
