using System.Text;
using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using DocumentFormat.OpenXml.Drawing;
using DocumentFormat.OpenXml.Drawing.Wordprocessing;
using DocumentFormat.OpenXml.Office2019.Drawing.SVG;
using DocumentFormat.OpenXml.Packaging;
using Extent = DocumentFormat.OpenXml.Drawing.Wordprocessing.Extent;
using Pictures = DocumentFormat.OpenXml.Drawing.Pictures;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace ChubMackerel.Reporting.Office;

/// <summary>Puts each figure in a Word file twice: as SVG, and as PNG for a reader that does not know SVG.</summary>
internal sealed class WordFigures(MainDocumentPart main, Typefaces fonts)
{
    private const string SvgExtension = "{96DAC541-7B7A-43D3-8B79-37D633B846F1}";
    private const string PictureKind = "http://schemas.openxmlformats.org/drawingml/2006/picture";

    /// <summary>A drawing is measured in 635ths of the page's unit. The tallest leaves room for its caption.</summary>
    private const double Widest = 635.0 * WordText.LineWidth, Tallest = 0.8 * 635 * (WordText.PageHeight - 2 * WordText.Margin);

    private uint count;

    public Word.Run Add(Figure figure, string title)
    {
        Drawing.Picture picture = figure.Chart.Draw(title, isForOffice: true);
        (string png, string svg, string name) = ($"png{++count}", $"svg{count}", $"Figure {count}");
        main.AddImagePart(ImagePartType.Png, png).FeedData(new MemoryStream(figure.Chart.ToPng(picture, fonts)));
        main.AddImagePart(ImagePartType.Svg, svg).FeedData(new MemoryStream(Encoding.UTF8.GetBytes(picture.Svg)));
        double scale = Math.Min(Widest / picture.Width, Tallest / picture.Height);
        (long width, long height) = ((long)(scale * picture.Width), (long)(scale * picture.Height));
        var image = new Pictures.Picture(
            new Pictures.NonVisualPictureProperties(
                new Pictures.NonVisualDrawingProperties { Id = count, Name = name }, new Pictures.NonVisualPictureDrawingProperties()),
            new Pictures.BlipFill(
                new Blip(new BlipExtensionList(new BlipExtension(new SVGBlip { Embed = svg }) { Uri = SvgExtension })) { Embed = png },
                new Stretch(new FillRectangle())),
            new Pictures.ShapeProperties(
                new Transform2D(new Offset { X = 0, Y = 0 }, new Extents { Cx = width, Cy = height }),
                new PresetGeometry(new AdjustValueList()) { Preset = ShapeTypeValues.Rectangle }));
        return new(new Word.Drawing(new Inline(
            new Extent { Cx = width, Cy = height },
            new DocProperties { Id = count, Name = name, Description = XmlText.Of(title) },
            new DocumentFormat.OpenXml.Drawing.Wordprocessing.NonVisualGraphicFrameDrawingProperties(
                new GraphicFrameLocks { NoChangeAspect = true }),
            new Graphic(new GraphicData(image) { Uri = PictureKind }))
        { DistanceFromTop = 0, DistanceFromBottom = 0, DistanceFromLeft = 0, DistanceFromRight = 0 }));
    }
}
