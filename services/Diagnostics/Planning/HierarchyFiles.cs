using Forecasting.Diagnostics.Layouts;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Planning;

/// <summary>Reads the rows of a hierarchy. Whether they fit the series is for whoever forecasts them to say.</summary>
internal static class HierarchyFiles
{
    private static readonly SideColumn s_parent = new("parent", "parentid");
    private static readonly SideColumn s_child = new("child", "childid", "member");
    private static readonly SideColumn s_weight = new("weight", "share", "factor") { IsOptional = true };
    private static readonly SideColumn s_from = new("from", "start", "firstdate") { IsOptional = true };
    private static readonly SideColumn s_to = new("to", "end", "lastdate") { IsOptional = true };

    public static SideFormat Format { get; } =
        new([s_parent, s_child, s_weight, s_from, s_to], "parent,child") { NeedsFigures = false };

    public static IEnumerable<Membership> Read(SideTable table)
    {
        var parents = table.Names(table[s_parent]);
        var children = table.Names(table[s_child]);
        var weights = table.NumbersOrGaps(table[s_weight]);
        var dates = table.Periods(table[s_from], table[s_to]);
        for (var row = 0; row < table.Count; row++)
        {
            var membership = new Membership
            {
                Parent = new ColumnName(parents[row]).Text,
                Child = new ColumnName(children[row]).Text,
                FirstDate = dates[row].First?.Iso() ?? "",
                LastDate = dates[row].Last?.Iso() ?? "",
            };
            ReportContract.IfKnown(weights[row], weight => membership.Weight = weight);
            yield return membership;
        }
    }
}
