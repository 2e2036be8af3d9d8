using System.IO.Compression;
using System.Xml.Linq;
using ChubMackerel.Reporting.Drawing;
using DocumentFormat.OpenXml.Packaging;

namespace ChubMackerel.Reporting.Office;

/// <summary>What a Word file and an Excel file have in common. They hold no time and no random id, so they are repeatable.</summary>
internal static class OfficePackage
{
    private static readonly XNamespace Core = "http://schemas.openxmlformats.org/package/2006/metadata/core-properties";
    private static readonly XNamespace Dublin = "http://purl.org/dc/elements/1.1/";
    private static readonly DateTime NoTime = new(1980, 1, 1);

    /// <summary>Adds the main part and the title, and returns the first.</summary>
    public static T Begin<T>(OpenXmlPackage package, T main, string title)
        where T : OpenXmlPart
    {
        package.ChangeIdOfPart(main, "main");
        using Stream properties = package.AddNewPart<CoreFilePropertiesPart>("core").GetStream();
        new XElement(
            Core + "coreProperties",
            new XAttribute(XNamespace.Xmlns + "cp", Core),
            new XAttribute(XNamespace.Xmlns + "dc", Dublin),
            new XElement(Dublin + "title", XmlText.Of(title))).Save(properties, SaveOptions.DisableFormatting);
        return main;
    }

    public static byte[] WithoutTimes(MemoryStream package)
    {
        using (var zip = new ZipArchive(package, ZipArchiveMode.Update, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in zip.Entries) entry.LastWriteTime = NoTime;
        }

        return package.ToArray();
    }
}
