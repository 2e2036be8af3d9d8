using ChubMackerel.Reporting.Page;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace ChubMackerel.Tests.Reporting;

/// <summary>Word and Excel files as their readers see them.</summary>
internal static class OfficeFiles
{
    public static void AreValid(OpenXmlPackage package) => Assert.Empty(new OpenXmlValidator(FileFormatVersions.Microsoft365)
        .Validate(package, TestContext.Current.CancellationToken)
        .Select(error => $"{error.Part?.Uri} {error.Path?.XPath}: {error.Description}"));

    /// <summary>Without the codes of fields. A line break is a space.</summary>
    public static string TextOf(OpenXmlElement element) =>
        string.Concat(element.Descendants().Select(inner => inner is Word.Text text ? text.Text : inner is Word.Break ? " " : ""));

    public static Word.Paragraph[] Styled(this Word.Body body, string style) =>
        [.. body.Elements<Word.Paragraph>().Where(paragraph => paragraph.ParagraphProperties.ParagraphStyleId.Val == style)];

    /// <summary>Every cell of every table is in a native one, under its heading, and no table is wider than the page's text.</summary>
    public static void HoldsTables(Word.Body body, IEnumerable<Table> tables)
    {
        var parts = new Queue<Word.Table>(body.Elements<Word.Table>());
        foreach (Table table in tables)
        {
            HashSet<string> wanted =
                [.. table.Header.Select((heading, c) => string.Join('|', table.Rows.Select(row => row[c].Text).Prepend(heading)))];
            while (wanted.Count > 0)
            {
                Word.Table part = parts.Dequeue();
                string[][] rows =
                    [.. part.Elements<Word.TableRow>().Select(row => row.Elements<Word.TableCell>().Select(TextOf).ToArray())];
                Assert.NotEqual(0, rows[0].Select((_, c) => string.Join('|', rows.Select(row => row[c]))).Count(wanted.Remove));
                Assert.InRange(part.Descendants<Word.GridColumn>().Sum(column => int.Parse(column.Width, null)), 1000, 11906 - 2 * 1134);
                Assert.Single(part.Descendants<Word.TableHeader>());
            }
        }

        Assert.Empty(parts);
    }
}
