import ts from 'typescript';

/**
 * A type as plain JSON. A string is a primitive, a literal, another package's type in angle
 * brackets, or the name of an exported type. A key that ends in `?` is optional, and parameters
 * are keyed by position, since their names mean nothing to a caller.
 */
export type Shape =
  | string
  | { oneOf: Shape[] }
  | { listOf: Shape; readonly?: true }
  | { promiseOf: Shape }
  | { members: Record<string, Shape> }
  | { parameters: Record<string, Shape>; returns: Shape };

const { SymbolFlags, TypeFlags } = ts;

const isForeign = (symbol) =>
  symbol?.declarations?.every((node) => node.getSourceFile().fileName.includes('/node_modules/'));

function shapesIn(checker, names) {
  function union(types, optional) {
    const present = types.filter(({ flags }) => !(optional && flags & TypeFlags.Undefined));
    // The compiler flattens `Role | null`, so the exported unions are found again by their members.
    const [named, name] =
      [...names].find(
        ([type]) =>
          type.isUnion() && type.types !== types && type.types.every((one) => present.includes(one))
      ) ?? [];
    const rest = present
      .filter((type) => !named?.types.includes(type))
      .map((type) => shapeOf(type));
    const isBoolean = rest.includes('true') && rest.includes('false');
    const choices = [
      ...(name ? [name] : []),
      ...(isBoolean ? ['boolean'] : []),
      ...rest.filter((shape) => !(isBoolean && ['true', 'false'].includes(shape))),
    ];
    return choices.length > 1 ? { oneOf: choices } : (choices[0] ?? 'undefined');
  }

  function entry(key, symbol, optional) {
    const name = optional ? `${key}?` : key;
    // Strapi's own members change with Strapi's version.
    if (isForeign(symbol)) return [name, '<inherited>'];
    const type = checker.getTypeOfSymbol(symbol);
    return [name, optional && type.isUnion() ? union([...type.types], true) : shapeOf(type)];
  }

  function callable(signature) {
    const parameters = signature.parameters.map((symbol, index) =>
      entry(`#${index + 1}`, symbol, checker.isOptionalParameter(symbol.valueDeclaration))
    );
    return {
      parameters: Object.fromEntries(parameters),
      returns: shapeOf(signature.getReturnType()),
    };
  }

  function object(type) {
    const members = [
      ...checker
        .getPropertiesOfType(type)
        .map((symbol) => entry(symbol.name, symbol, symbol.flags & SymbolFlags.Optional)),
      ...checker
        .getIndexInfosOfType(type)
        .map((index) => [`[${checker.typeToString(index.keyType)}]?`, shapeOf(index.type)]),
    ];
    return { members: Object.fromEntries(members) };
  }

  /** The type's own structure, even if it has an exported name. */
  function expand(type) {
    if (type.flags & TypeFlags.TypeParameter) return '<type parameter>';
    if (type.isUnion()) return union(type.types, false);
    if (type.isStringLiteral()) return `'${type.value}'`;
    if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection)))
      return checker.typeToString(type);
    const argument = () => shapeOf(checker.getTypeArguments(type)[0]);
    if (checker.isArrayType(type))
      return {
        listOf: argument(),
        ...(type.symbol.name === 'ReadonlyArray' && { readonly: true }),
      };
    if (type.symbol?.name === 'Promise') return { promiseOf: argument() };
    if (isForeign(type.symbol) && !(type.objectFlags & ts.ObjectFlags.Mapped))
      return `<${type.symbol.name}>`;
    const [signature] = type.getCallSignatures();
    return signature ? callable(signature) : object(type);
  }

  const open = new Set();
  function shapeOf(type) {
    if (names.has(type)) return names.get(type);
    if (open.has(type)) return '<recursive>';
    open.add(type);
    const shape = expand(type);
    open.delete(type);
    return shape;
  }

  return expand;
}

/** The shape of every type and value that the module `file` exports, by name. */
export function describeTypes(file, compilerOptions): Record<string, Shape> {
  const program = ts.createProgram([file], compilerOptions);
  const checker = program.getTypeChecker();
  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    .map((symbol) => {
      const target = symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      const isType = target.flags & SymbolFlags.Type;
      const type = isType
        ? checker.getDeclaredTypeOfSymbol(target)
        : checker.getTypeOfSymbol(target);
      return { name: symbol.name, type, isType };
    })
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  // An alias of `string` is the same type as every other string, so it cannot stand for it.
  const isOwn = ({ type, isType }) => isType && type.flags & TypeFlags.StructuredType;
  const expand = shapesIn(
    checker,
    new Map(exported.filter(isOwn).map(({ type, name }) => [type, name]))
  );
  return Object.fromEntries(exported.map(({ name, type }) => [name, expand(type)]));
}
