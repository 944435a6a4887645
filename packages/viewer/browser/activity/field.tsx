import { useLayoutEffect, useRef } from 'preact/hooks'

interface Props {
  readonly label: string
  readonly type: 'text' | 'datetime-local'
  readonly value: string
  readonly list?: string
  readonly placeholder?: string
  commit(value: string): void
}

/** An input that follows `value` only when that changes, so that a page which arrives does not wipe what is being typed. */
export function Field({ label, value, commit, type, ...rest }: Props) {
  const input = useRef<HTMLInputElement>(null)
  useLayoutEffect(() => {
    if (input.current && input.current.value !== value) input.current.value = value
  }, [value])
  const own = { ref: input, onChange: () => commit(input.current?.value.trim() ?? '') }
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: both branches are inputs
    <label class={type === 'text' ? undefined : 'moment'}>
      {label}
      {type === 'text' ? <input type="text" {...own} {...rest} /> : <input type="datetime-local" step="1" {...own} />}
    </label>
  )
}
