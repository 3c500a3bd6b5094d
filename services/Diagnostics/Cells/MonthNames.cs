namespace Forecasting.Diagnostics.Cells;

/// <summary>The months' names, in full or cut short.</summary>
internal static class MonthNames
{
    private static readonly string[][] s_names =
    [
        .. new[]
        {
            "january januar jänner janvier enero gennaio janeiro januari فروردین",
            "february februar février fevrier febrero febbraio fevereiro februari اردیبهشت",
            "march märz mrz mars marzo março maart mrt خرداد",
            "april avril abril aprile تیر",
            "may mai mayo maggio maio mei maj مرداد",
            "june juni juin junio giugno junho شهریور",
            "july juli juillet julio luglio julho مهر",
            "august août aout agosto augustus آبان",
            "september septembre septiembre settembre setembro آذر",
            "october oktober octobre octubre ottobre outubro دی",
            "november novembre noviembre novembro بهمن",
            "december dezember décembre diciembre dicembre dezembro اسفند",
        }.Select(line => line.Split(' ')),
    ];

    /// <summary>From 1 to 12, or zero for a cell that is neither a month's number nor its name.</summary>
    public static int NumberOrName(ReadOnlySpan<char> cell) =>
        int.TryParse(cell, out var number) && number is >= 1 and <= 12 ? number : Number(cell);

    /// <summary>From 1 to 12, or zero for a word that names no month.</summary>
    public static int Number(ReadOnlySpan<char> word)
    {
        for (var month = 0; month < s_names.Length; month++)
        {
            foreach (var name in s_names[month])
            {
                if (
                    word.Length >= Math.Min(3, name.Length)
                    && name.AsSpan().StartsWith(word, StringComparison.OrdinalIgnoreCase)
                )
                {
                    return month + 1;
                }
            }
        }

        return 0;
    }
}
