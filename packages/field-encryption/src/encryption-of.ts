import { type AnyModel, refuseInTransaction } from '@goosetrail/core'
import { checkOptions, type JobOptions, jobRules } from '@goosetrail/core/kit'
import { type MigrationProgress, type MigrationResult, migrate } from './migration/migrate.js'
import { type EncryptionStatus, type StatusProgress, status } from './migration/status.js'
import { ValueScanner } from './migration/value-scanner.js'

export interface Encryption {
  /**
   * Brings every value to the active key, in the collection and in its histories. It can run beside live writes, and
   * adds no history. Run it again to resume: what is done is not written twice.
   */
  migrate(options?: JobOptions<MigrationProgress>): Promise<MigrationResult>
  /** Reads every value, and counts them by key and format. */
  status(options?: JobOptions<StatusProgress>): Promise<EncryptionStatus>
}

/** Key rotation and migration for a model's collection. */
export function encryptionOf(model: AnyModel): Encryption {
  // Throws at once if the model has nothing to migrate.
  new ValueScanner(model)
  async function begin(job: string, options: unknown): Promise<ValueScanner> {
    checkOptions(job, options, jobRules)
    refuseInTransaction(model, job)
    // Made anew, as discriminators may have been added.
    const scanner = new ValueScanner(model)
    await scanner.ready()
    return scanner
  }
  return {
    migrate: async (options) => migrate(await begin('migrate', options), options ?? {}),
    status: async (options) => status(await begin('status', options), options ?? {}),
  }
}
