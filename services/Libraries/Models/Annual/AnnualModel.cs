using Forecasting.Models.Annual.RandomWalk;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Google.Protobuf;

namespace Forecasting.Models.Annual;

/// <param name="OwnRule">
/// The method's rule, or null when the series was constant and its last value is carried on.
/// </param>
/// <param name="History">From the first known year to the last.</param>
/// <param name="FittedThrough">The last year that the fit saw.</param>
internal sealed record AnnualModel(IAnnualRule? OwnRule, AnnualSeries History, int FittedThrough) : IAnnualModel
{
    public IAnnualRule Rule => OwnRule ?? RandomWalkRule.Still;

    public static AnnualModel Load(IAnnualMethod method, ReadOnlySpan<byte> bytes)
    {
        var saved = SavedAnnualModel.Parser.ParseFrom(bytes);
        var history = new AnnualSeries(new SeriesInfo(""), saved.FirstYear, [.. saved.Load]);
        return new(saved.HasRule ? method.LoadRule(saved.Rule.Span) : null, history, saved.FittedThrough);
    }

    public byte[] Save()
    {
        var saved = new SavedAnnualModel
        {
            FirstYear = History.FirstYear,
            Load = { History.Load },
            FittedThrough = FittedThrough,
        };
        if (OwnRule is not null)
        {
            saved.Rule = ByteString.CopyFrom(OwnRule.Save());
        }

        return saved.ToByteArray();
    }
}
