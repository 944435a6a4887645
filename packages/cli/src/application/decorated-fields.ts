// The little of Babel's interface that is used here. Babel is inside jiti, and comes without its types.
interface NodePath {
  readonly node: { definite?: boolean; readonly callee?: { readonly name?: string }; readonly arguments?: unknown[] }
  traverse(visitor: Record<string, (path: NodePath) => void>): void
  replaceWith(node: unknown): void
}

interface Babel {
  readonly template: { readonly expression: { ast(parts: TemplateStringsArray, ...nodes: unknown[]): unknown } }
}

/**
 * A Babel plugin that completes jiti's decorators, for applications whose TypeScript cannot be used. Alone, jiti refuses
 * `@Prop() name!: string`, and compiles any decorated field to a call that throws when its class is instantiated.
 */
export const decoratedFields = ({ template }: Babel): object => ({
  visitor: {
    Program: {
      enter: (program: NodePath) => program.traverse({ ClassProperty: ({ node }) => void delete node.definite }),
      exit: (program: NodePath) =>
        program.traverse({
          CallExpression(path) {
            if (!path.node.callee?.name?.startsWith('_initializerWarningHelper')) return
            path.replaceWith(template.expression.ast`${path.node.arguments?.[0]}?.initializer?.call(this)`)
          },
        }),
    },
  },
})
