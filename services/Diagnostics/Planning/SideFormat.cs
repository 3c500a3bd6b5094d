using Forecasting.Diagnostics.Layouts;

namespace Forecasting.Diagnostics.Planning;

/// <summary>A column of a planner's file.</summary>
/// <param name="Name">The header that the manual gives it.</param>
/// <param name="Synonyms">Other headers that mean the same, in lower case and without spaces or a unit.</param>
internal sealed record SideColumn(string Name, params string[] Synonyms)
{
    public static SideColumn Series { get; } =
        new("series", "seriesid") { AlsoWhen = header => header.IsSeries, IsOptional = true };

    public static SideColumn Scenario { get; } = new("scenario", "case") { IsOptional = true };

    public static SideColumn Year { get; } = new("year", "date") { AlsoWhen = header => header.IsYear };

    public bool IsOptional { get; init; }

    /// <summary>Recognises a header that has none of the names, such as one in another language.</summary>
    public Func<ColumnName, bool> AlsoWhen { get; init; } = _ => false;

    public bool IsCalled(ColumnName header)
    {
        var withoutUnit = header.Unit == "" ? header.Text : WithoutLast(header.Text, header.Unit);
        var beforeRemark = withoutUnit.Split('(', '[')[0];
        var letters = string.Concat(beforeRemark.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return letters == Name || Synonyms.Contains(letters);
    }

    private static string WithoutLast(string text, string part)
    {
        var at = text.LastIndexOf(part, StringComparison.OrdinalIgnoreCase);
        return at < 0 ? text : text.Remove(at, part.Length);
    }
}

/// <summary>The columns of one kind of planner's file.</summary>
/// <param name="Columns">Those that it knows.</param>
/// <param name="Example">Its header, for a message.</param>
internal sealed record SideFormat(IReadOnlyList<SideColumn> Columns, string Example)
{
    /// <summary>Whether it may have further columns, which are otherwise refused as mistyped.</summary>
    public bool AllowsOthers { get; init; }

    /// <summary>
    /// Whether a row of data has a number or a date, so that a first row without one is a row of units.
    /// </summary>
    public bool NeedsFigures { get; init; } = true;

    /// <summary>The place of each known column that a row names, were that row the header.</summary>
    public Dictionary<SideColumn, int> Match(string[] cells)
    {
        var headers = Array.ConvertAll(cells, cell => new ColumnName(cell));
        var places = new Dictionary<SideColumn, int>();
        Claim((column, header) => column.IsCalled(header));
        Claim((column, header) => column.AlsoWhen(header));
        return places;

        void Claim(Func<SideColumn, ColumnName, bool> matches)
        {
            foreach (var column in Columns.Except(places.Keys).ToList())
            {
                var free = Enumerable.Range(0, headers.Length).Except(places.Values);
                var place = free.FirstOrDefault(index => matches(column, headers[index]), ColumnChoices.None);
                if (place != ColumnChoices.None)
                {
                    places[column] = place;
                }
            }
        }
    }
}
