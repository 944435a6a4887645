/** JSON without the base64 of envelopes, whose random letters now and then spell a word that a test looks for. */
export const readable = (value) => JSON.stringify(value).replace(/R1QB[\w+/-]{40,}/g, '')
