// Writes to 200,000 documents with patch history, in a small heap.
import { printTable } from '../report.js'
import { scaling } from '../scaling.js'

printTable(['updateMany', 'deleteMany'].map((job) => scaling(process.argv[2], job, 200_000)))
