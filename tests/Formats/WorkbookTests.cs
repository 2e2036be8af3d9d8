using System.IO.Compression;
using System.Text;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Tests.Formats;

/// <summary>Workbooks written part by part, as programs other than the tests' library save them.</summary>
public sealed class WorkbookTests
{
    private const string Header =
        "<row r='1'><c r='A1' t='inlineStr'><is><t>age</t></is></c><c r='B1'><v>2001</v></c><c r='C1'><v>2002</v></c></row>";

    [Theory, InlineData(false), InlineData(true)]
    public void A_workbook_is_read_whether_or_not_it_is_strict(bool isStrict) =>
        Assert.Equal([1.5, 3], Read("<c r='C2'><f>2*B2</f><v>3</v></c>", isStrict: isStrict).Rows.Single().Values);

    [Theory]
    [InlineData("<row r='1048576' s='0' customFormat='1'/>"), InlineData("<row r='1048576'><c r='XFD1048576' s='0'/></row>")]
    public void Cells_with_nothing_but_a_format_do_not_count(string row) =>
        Assert.Equal([1.5, 3], Read("<c r='C2'><v>3</v></c><c r='XFD2' s='0'/>", below: row).Rows.Single().Values);

    [Theory]
    [InlineData("<c r='C2'><f>2*B2</f></c>", ""), InlineData("<c r='C2'><f>2*B2</f><v/></c>", "")]
    [InlineData("<c r='C2' t='str'><f t='shared' si='0'/></c>", "")]
    [InlineData("<c r='C2'><f>2*B2</f><v>0</v></c>", "<calcPr fullCalcOnLoad='1'/>")]
    public void A_formula_with_no_saved_result_is_refused_at_its_cell(string cell, string calculation)
    {
        InputException error = Assert.Throws<InputException>(() => Read(cell, calculation: calculation));

        Assert.Equal((new Place("t#s", 2, 3), "this cell has a formula with no saved result."), (error.Place, error.Problem));
    }

    [Theory, InlineData("<c r='C2' t='str'><f>\"\"</f><v></v></c>", double.NaN), InlineData("<c r='C2'><f>0*B2</f><v>0</v></c>", 0)]
    public void A_saved_result_may_be_blank_or_zero(string cell, double value) => Assert.Equal(value, Read(cell).At(0, 2002));

    [Fact]
    public void An_error_of_any_kind_is_no_blank() =>
        Assert.Contains("#SPILL!", Assert.Throws<InputException>(() => Read("<c r='C2' t='e'><f>B:B</f><v>#SPILL!</v></c>")).Problem);

    /// <summary>A table of age 0 in 2001 and 2002, whose first value is 1.5.</summary>
    private static YearTable Read(string lastCell, string below = "", string calculation = "", bool isStrict = false)
    {
        string main =
            isStrict ? "http://purl.oclc.org/ooxml/spreadsheetml/main" : "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        string relations = isStrict
            ? "http://purl.oclc.org/ooxml/officeDocument/relationships"
            : "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        Dictionary<string, string> parts = new()
        {
            ["_rels/.rels"] = Relation("officeDocument", "xl/workbook.xml"),
            ["xl/_rels/workbook.xml.rels"] = Relation("worksheet", "worksheets/sheet1.xml"),
            ["xl/workbook.xml"] =
                $"<workbook xmlns='{main}' xmlns:r='{relations}'><sheets><sheet name='s' sheetId='1' r:id='a'/></sheets>"
                + $"{calculation}</workbook>",
            ["xl/worksheets/sheet1.xml"] = $"<worksheet xmlns='{main}'><dimension ref='A1:XFD1048576'/><sheetData>{Header}"
                + $"<row r='2'><c r='A2'><v>0</v></c><c r='B2'><v>1.5</v></c>{lastCell}</row>{below}</sheetData></worksheet>",
        };
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in parts)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return TableReader.Read(new TextFile("t", bytes.ToArray()));

        string Relation(string type, string target) =>
            "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
            + $"<Relationship Id='a' Type='{relations}/{type}' Target='{target}'/></Relationships>";
    }
}
