using System.Text;
using System.Xml;

namespace ChubMackerel.Reporting.Drawing;

internal static class XmlText
{
    /// <summary>A user's text, with a replacement character for each that no XML file can hold.</summary>
    public static string Of(string text) => text.All(XmlConvert.IsXmlChar) ? text : string.Concat(
        text.EnumerateRunes().Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? Rune.ReplacementChar : rune));
}
