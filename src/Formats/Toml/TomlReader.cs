using ChubMackerel.Formats.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace ChubMackerel.Formats.Toml;

/// <summary>Turns Tomlyn's syntax tree into nested values that keep their lines and their order.</summary>
internal sealed class TomlReader(string path)
{
    private const int DeepestNesting = 32;

    public static TomlValue Read(string path, string text)
    {
        const string cure =
            "Correct the TOML there: text goes in double quotes, a path takes / and not \\, and a key or [table] may appear only once.";
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = DeepestNesting }, path);
        }
        catch (TomlException cause)
        {
            throw new InputException(
                new Place(path, cause.Line ?? 0),
                $"this is not valid TOML: {cause.Diagnostics.FirstOrDefault()?.Message ?? cause.Message}",
                cure);
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            throw new InputException(
                new Place(path, error.Span.Start.Line + 1, error.Span.Start.Column + 1),
                $"this is not valid TOML: {error.Message.ReplaceLineEndings(" ")}",
                cure);
        }

        return new TomlReader(path).Root(document);
    }

    private TomlValue Root(DocumentSyntax document)
    {
        TomlValue root = TomlValue.EmptyTable("", new Place(path));
        Fill(root, document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            if (table is TableArraySyntax)
            {
                throw new InputException(
                    PlaceOf(table.Name!), "a study has no [[lists of tables]].", "Use single brackets and a name, as in [index.survey].");
            }

            Fill(Descend(root, Parts(table.Name!), PlaceOf(table.Name!)), table.Items);
        }

        return root;
    }

    private TomlValue Fill(TomlValue table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] parts = Parts(pair.Key!);
            TomlValue parent = Descend(table, parts[..^1], PlaceOf(pair.Key!));
            TomlValue value = Value(KeyIn(parent, parts[^1]), pair.Value!);
            if (!parent.Table.TryAdd(parts[^1], value)) throw value.Error($"{value.Key} is set twice.", "Remove one of them.");
        }

        return table;
    }

    private TomlValue Value(string key, ValueSyntax syntax) => syntax is InlineTableSyntax inline
        ? Fill(TomlValue.EmptyTable(key, PlaceOf(syntax)), inline.Items.Select(item => item.KeyValue!))
        : new TomlValue(key, PlaceOf(syntax), Content(key, syntax), new Range(syntax.Span.Offset, syntax.Span.Offset + syntax.Span.Length));

    private object Content(string key, ValueSyntax syntax) => syntax switch
    {
        StringValueSyntax text => text.Value ?? "",
        IntegerValueSyntax whole => whole.Value,
        FloatValueSyntax number => number.Value,
        BooleanValueSyntax flag => flag.Value,
        ArraySyntax list => list.Items.Select(item => Value($"an item of {key}", item.Value!)).ToArray(),
        _ => syntax,
    };

    private static TomlValue Descend(TomlValue table, string[] parts, Place place)
    {
        if (parts.Length > DeepestNesting)
        {
            throw new InputException(place, $"this key has more than {DeepestNesting} parts.", "Check its dots.");
        }

        foreach (string part in parts) table = table[part] ?? (table.Table[part] = TomlValue.EmptyTable(KeyIn(table, part), place));
        return table;
    }

    private static string KeyIn(TomlValue table, string key) =>
        table.Key.Length > 0 ? $"{table.Key}.{Words.Shorten(key)}" : Words.Shorten(key);

    private static string[] Parts(KeySyntax key) =>
        [.. key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key)
            .Select(part => (part is BareKeySyntax bare ? bare.Key?.Text : ((StringValueSyntax)part!).Value) ?? "")];

    private Place PlaceOf(SyntaxNode node) => new(path, node.Span.Start.Line + 1);
}
