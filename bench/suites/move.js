// Moves a million documents to the archive, in a small heap.
import { printTable } from '../report.js'
import { scaling } from '../scaling.js'

printTable([scaling(process.argv[2], 'move', 1_000_000)])
