using Forecasting.Hosting.Contracts;
using Forecasting.Models.Methods;
using Forecasting.Series.Problems;

namespace Forecasting.Serving.Store;

/// <summary>A series' row.</summary>
/// <param name="Key">Its place in the table, which a later series of the same name does not share.</param>
/// <param name="Description">What it is, with its resolution stated.</param>
/// <param name="Stamp">Drawn afresh by every write, so that a cache can tell whether it is current, even across a restore.</param>
/// <param name="Sequence">The number of its latest issued forecast.</param>
/// <param name="LoadEnd">The end of the last hour or day with a load.</param>
/// <param name="Phase">The seconds past the UTC hour at which its hours start, once it has any.</param>
/// <param name="OwesForecast">Whether it has changed since its latest issued forecast, as it has in the middle of an upload.</param>
internal sealed record SeriesRow(
    long Key,
    V1.Series Description,
    long Stamp,
    long Sequence,
    long? LoadEnd,
    long? Phase,
    bool OwesForecast
)
{
    public V1.StoredSeries ToContract() =>
        new()
        {
            Series = Description,
            Sequence = Sequence,
            LoadEndTime = LoadEnd is { } end ? new() { Seconds = end } : null,
        };

    /// <exception cref="ForecastingException">Its resolution does not suit the task.</exception>
    public void Require(V1.ForecastTask task)
    {
        if (!Description.Suits(task))
        {
            var (wanted, own) = (
                Catalogue.Word((ForecastTask)task),
                Catalogue.Word((ForecastTask)Description.DefaultTask())
            );
            throw new ForecastingException(
                Codes.WrongResolution,
                $"The series '{Description.Id}' suits {own} forecasts, and not {wanted} ones. Choose another task or series.",
                Fault.NotReady
            );
        }
    }

    /// <summary>Refuses values or a model in another unit. One that is not named passes.</summary>
    /// <param name="unit">Their unit.</param>
    /// <param name="what">What is in it, as the start of a sentence.</param>
    public void RequireUnit(string unit, string what)
    {
        if (
            unit.Length > 0
            && Description.Unit.Length > 0
            && !unit.Equals(Description.Unit, StringComparison.OrdinalIgnoreCase)
        )
        {
            throw new ForecastingException(
                Codes.WrongUnit,
                $"{what} is in {unit}, and the series '{Description.Id}' is in {Description.Unit}. Nothing is converted: use another series, or update this one's unit.",
                Fault.NotReady
            );
        }
    }
}
