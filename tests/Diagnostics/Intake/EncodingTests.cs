using System.Text;
using Forecasting.Series.Data;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

public sealed class EncodingTests
{
    public static TheoryData<string, string> Headers =>
        new()
        {
            { "windows-1252", "Heure,Température,Consommation réelle" },
            { "windows-1252", "Zeit,°C,Höchstlast" },
            { "windows-1251", "Время,Температура,Нагрузка" },
            { "windows-1256", "الوقت,الحرارة,الحمل" },
            { "shift_jis", "日時,気温,需要実績" },
            { "gb2312", "时间,气温,统调负荷" },
            { "ks_c_5601-1987", "일시,기온,전력수요" },
        };

    [Theory]
    [MemberData(nameof(Headers))]
    public void An_old_code_page_gives_the_same_times_and_values_and_says_how_to_name_it(string encoding, string header)
    {
        var outcome = Read(Bytes(encoding, Rows(header, "{0:s},{3},{2}")));

        AssertThreeDays(outcome.Only<HourlySeries>());
        Assert.Equal(24, outcome.Only<HourlySeries>().Inputs[InputNames.Temperature][^1]);
        Assert.Contains("`encoding`", outcome.Message("ENCODING_ASSUMED"));
    }

    [Theory]
    [MemberData(nameof(Headers))]
    public void A_named_encoding_gives_the_names_too(string encoding, string header)
    {
        var outcome = Read(
            Bytes(encoding, Rows(header, "{0:s},{3},{2}")),
            new() { TimeZone = Zone, Encoding = encoding }
        );

        Assert.Equal(header.Split(',')[2], outcome.Only<HourlySeries>().Info.Id);
        Assert.Empty(outcome.Findings);
    }

    [Theory]
    [InlineData("windows-1251", "Дата;Час;Нагрузка", "{0:dd.MM.yyyy};{3};{2}")]
    [InlineData("windows-1256", "تاريخ,ساعت,بار", "{0:yyyy-MM-dd},{3},{2}")]
    [InlineData("shift_jis", "DATE,TIME,実績(万kW)", "{0:yyyy/M/d},{0:H:mm},{2}")]
    [InlineData("windows-1252", "time;load", "{0:s};{2:0\u00A0000.0}")]
    [InlineData("utf-16", "time\tload", "{0:s}\t{2}")]
    [InlineData("utf-16BE", "time\tload", "{0:s}\t{2}")]
    public void Columns_are_found_by_their_contents(string encoding, string header, string row) =>
        AssertThreeDays(Read(Bytes(encoding, Rows(header, row))).Only<HourlySeries>());

    [Theory]
    [InlineData("load °")]
    [InlineData("Höchstlast")]
    [InlineData("بار")]
    [InlineData("需要")]
    [InlineData("Łódź")]
    public void A_few_letters_of_utf8_are_not_taken_for_a_code_page(string name)
    {
        var outcome = Read(Rows($"time,{name}", "{0:s},{2}"));

        Assert.Equal(name, outcome.Only<HourlySeries>().Info.Id);
        Assert.DoesNotContain("ENCODING_ASSUMED", outcome.Codes());
    }

    [Fact]
    public void An_unknown_encoding_is_refused() =>
        Assert.Equal("UNKNOWN_ENCODING", Refusal("year,load\n2001,5\n", new() { Encoding = "klingon" }).Reason);

    private static byte[] Bytes(string encoding, string text) =>
        (CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding)).GetBytes(text);
}
