const DELETIONS: Readonly<Record<string, 'hides' | 'shows'>> = {
  'soft-delete': 'hides',
  disable: 'hides',
  undelete: 'shows',
  enable: 'shows',
}

/** Whether a change with this intent hides its document or brings it back. Undefined for any other change. */
export const softDeletion = (intent: string | undefined): 'hides' | 'shows' | undefined =>
  intent !== undefined && Object.hasOwn(DELETIONS, intent) ? DELETIONS[intent] : undefined
