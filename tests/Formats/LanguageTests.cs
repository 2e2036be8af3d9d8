using System.Text;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Tests.Formats;

/// <summary>Tables in Japanese, Chinese and Russian, in the encodings that their spreadsheets save.</summary>
public sealed class LanguageTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(936, "年龄,2001年,2002年\n0龄,1,2\n1龄及以上,3,—\n注：2002年为初步数据")]
    [InlineData(54936, "年份,0岁,1+岁\n2001,1,3\n2002,2,——\n数据来源,渔业年鉴")]
    [InlineData(936, "年份,年龄(岁),渔获量\n2001,0,1\n2002,0,2\n2001,≥1,3\n2002,≥1,--")]
    [InlineData(932, "漁期年,０歳魚,１歳以上\n２００１,1,3\n２００２,2,ー\n2002年は暫定値,,")]
    [InlineData(932, ",2001,2002\n0,1,2\n1,3,―"), InlineData(51932, "年齢,2001,2002\n0歳,1,2\n1歳,3,")]
    [InlineData(1251, "ВОЗРАСТ;2001 г.;2002 Г.\n0 лет;1;2\n1 ГОД И СТАРШЕ;3;н/д\nПримечание: оценка;;")]
    [InlineData(1251, "ГОД;Возраст, лет;Улов\n2001;0;1\n2002;0;2\n2001;1;3\n2002;1;–")]
    [InlineData(1251, "год;возраст\u00A00;возраст\u00A01+\n2001;1;3\n2002;2;"), InlineData(20866, "возраст;2001;2002\n0;1;2\n1;3;")]
    [InlineData(1252, "age,2001,2002\n0,1,2\n1,3,–\nSource: a yearbook, 2003")]
    public void Words_for_years_ages_and_missing_values_are_read_and_notes_are_passed_over(int codePage, string text)
    {
        foreach (byte[] bytes in new[] { Bytes(codePage, text), Encoding.UTF8.GetBytes(text) })
        {
            YearTable table = TableReader.Read(new TextFile("t", bytes));

            Assert.Equal((new(0, 1), new(2001, 2002), null), (table.Ages(), table.Years, table.EncodingDoubt));
            Assert.Equal([1, 2, 3, double.NaN], table.Rows.SelectMany(row => row.Values));
        }
    }

    [Theory, InlineData("1 3 4"), InlineData("1;3;4"), InlineData("age1"), InlineData("old,3"), InlineData("old,#DIV/0!,#DIV/0!")]
    public void A_faulty_last_row_is_no_note(string row) =>
        Assert.Throws<InputException>(() => TableReader.Read(new("t", Encoding.UTF8.GetBytes($"age,2001,2002\n0,1,2\n{row}"))));

    [Theory, InlineData(932, "産卵量"), InlineData(932, "卵"), InlineData(936, "产卵量"), InlineData(1251, "Икра"), InlineData(1252, "Œufs")]
    public void A_label_that_the_study_names_settles_the_encoding(int codePage, string label)
    {
        byte[] clean = sandbox.Read()[0].Work();
        File.WriteAllBytes(sandbox["indices.csv"], Bytes(codePage, File.ReadAllText(sandbox["indices.csv"]).Replace("egg", label)));
        sandbox.Replace("[index.egg]", $"[index.egg]\nrow = \"{label}\"");

        Assert.Equal(clean, sandbox.Read()[0].Work());
        Assert.Empty(sandbox.Read()[0].Notices);
    }

    [Theory]
    [InlineData(932, "マサバの資源量はこのところ増えており、まき網による水揚げも多くなっている")]
    [InlineData(936, "这是我们在西北太平洋对日本鲭进行的资源评估所使用的数据，其中包括了中国的产量")]
    [InlineData(1251, "Оценка запаса японской скумбрии в северо-западной части Тихого океана по данным промысла")]
    public void A_sentence_is_enough_for_the_detector(int codePage, string title)
    {
        DecodedText decoded = TextDecoder.Decode(new TextFile("t", Bytes(codePage, $"{title}\nage,2001\n0,1")));

        Assert.StartsWith(title, decoded.Text);
    }

    [Fact]
    public void An_encoding_that_is_a_guess_draws_a_notice_until_the_study_states_it()
    {
        File.WriteAllBytes(sandbox["indices.csv"], Bytes(936, File.ReadAllText(sandbox["indices.csv"]).Replace("simulated index", "鲭")));
        sandbox.Read()[0].HasNotice("The encoding of indices.csv is uncertain");
        Assert.Contains("data.encoding", Assert.Throws<InputException>(sandbox.Replace("[index.egg]", "[index.eggs]").Read).Cure);

        Assert.Empty(sandbox.Replace("[index.eggs]", "[index.egg]").Replace("[data]", "[data]\nencoding = \"gbk\"").Read()[0].Notices);
        Assert.Contains("not utf-8 text", Assert.Throws<InputException>(sandbox.Replace("\"gbk\"", "\"utf-8\"").Read).Problem);
    }

    [Theory, InlineData(932, "年級,年齢,尾叉長(mm)"), InlineData(936, "世代,年龄,叉长（毫米）"), InlineData(1251, "ПОКОЛЕНИЕ,Возраст,\"Длина, мм\"")]
    public void A_sample_of_fish_may_have_its_header_in_those_languages(int codePage, string header)
    {
        string clean = ChubMackerel.ExampleStock.ExampleSample.Text();
        SampleFile expected = SampleReader.Read(new TextFile("t", Encoding.UTF8.GetBytes(clean)), null, "");

        SampleFile sample = SampleReader.Read(new TextFile("t", Bytes(codePage, header + clean[clean.IndexOf('\n')..])), null, "");

        Assert.Equal(expected.Growth.All.Fish, sample.Growth.All.Fish);
        Assert.Equal(expected.Growth.Unit, sample.Growth.Unit);
    }

    private static byte[] Bytes(int codePage, string text) => CodePagesEncodingProvider.Instance
        .GetEncoding(codePage, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback).GetBytes(text);
}
