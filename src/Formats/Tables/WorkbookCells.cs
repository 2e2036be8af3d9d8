using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace ChubMackerel.Formats.Tables;

/// <summary>Rewrites a workbook's sheets so that a cell which the library gives as blank is blank.</summary>
/// <remarks>
/// The library gives no value for an error or for a formula that was never calculated, so each becomes text. It also counts cells that
/// have nothing but a format into a sheet's size, so those are left out.
/// </remarks>
internal static class WorkbookCells
{
    /// <summary>The text that stands for a formula with no saved result.</summary>
    public const string Uncalculated = "\uE000=";

    public static MemoryStream Rewrite(ZipArchive zip)
    {
        ZipArchiveEntry[] parts = [.. zip.Entries.Where(entry => Path.GetExtension(entry.Name) is ".xml" or ".rels")];
        bool zeroIsUncalculated = parts.Where(part => part.Name == "workbook.xml").Any(AsksForCalculation);
        var changed = new MemoryStream();
        using (var copy = new ZipArchive(changed, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry part in parts)
            {
                using Stream target = copy.CreateEntry(part.FullName, CompressionLevel.Fastest).Open();
                using XmlReader xml = Open(part);
                if (xml.MoveToContent() == XmlNodeType.Element && xml.LocalName == "worksheet")
                {
                    WriteSheet(xml, target, zeroIsUncalculated);
                    continue;
                }

                using Stream source = part.Open();
                source.CopyTo(target);
            }
        }

        changed.Position = 0;
        return changed;
    }

    private static XmlReader Open(ZipArchiveEntry part) => XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true });

    /// <summary>Programs that write formulas but cannot calculate them ask for this, and some save 0 as every result.</summary>
    private static bool AsksForCalculation(ZipArchiveEntry workbook)
    {
        using XmlReader xml = Open(workbook);
        xml.MoveToContent();
        return xml.ReadToDescendant("calcPr", xml.NamespaceURI) && xml.GetAttribute("fullCalcOnLoad") is "1" or "true";
    }

    private static void WriteSheet(XmlReader xml, Stream target, bool zeroIsUncalculated)
    {
        XNamespace space = xml.NamespaceURI;
        using var writer = XmlWriter.Create(target);
        writer.WriteStartElement("worksheet", space.NamespaceName);
        writer.WriteStartElement("sheetData", space.NamespaceName);
        for (int number = 0; !xml.EOF;)
        {
            if (!(xml is { NodeType: XmlNodeType.Element, LocalName: "row", Depth: 2 } && xml.NamespaceURI == space))
            {
                xml.Read();
                continue;
            }

            var row = (XElement)XNode.ReadFrom(xml);
            number = (int?)row.Attribute("r") ?? number + 1;
            XElement[] cells = [.. row.Elements(space + "c").Select(cell => Plain(cell, zeroIsUncalculated))];
            int width = Array.FindLastIndex(cells, cell => cell.Value.Length > 0) + 1;
            if (width > 0) new XElement(space + "row", new XAttribute("r", number), cells[..width]).WriteTo(writer);
        }

        writer.WriteEndDocument();
    }

    private static XElement Plain(XElement cell, bool zeroIsUncalculated)
    {
        XNamespace space = cell.Name.Namespace;
        string? type = (string?)cell.Attribute("t"), saved = (string?)cell.Element(space + "v");
        bool isUncalculated = cell.Element(space + "f") is not null && cell.Element(space + "is") is null
            && (saved is null || (saved == "" && type != "str") || (saved == "0" && type != "s" && zeroIsUncalculated));
        cell.Elements(space + "f").Remove();
        if (isUncalculated) cell.SetElementValue(space + "v", Uncalculated);
        if (isUncalculated || type == "e") cell.SetAttributeValue("t", "str");
        return cell;
    }
}
