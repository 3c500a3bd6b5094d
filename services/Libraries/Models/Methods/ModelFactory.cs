using Forecasting.Models.Annual;
using Forecasting.Models.Holidays;
using Forecasting.Models.Hourly;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;

namespace Forecasting.Models.Methods;

/// <summary>Fits and loads a model of any task, as it is stored and served.</summary>
public static class ModelFactory
{
    /// <summary>The task that a series' resolution suggests.</summary>
    public static ForecastTask TaskOf(LoadSeries series) =>
        series switch
        {
            AnnualSeries => ForecastTask.Annual,
            HourlySeries => ForecastTask.Hourly,
            _ => ForecastTask.Holidays,
        };

    /// <exception cref="ForecastingException">A setting is invalid, or the series does not suit the method.</exception>
    public static Fitted<IModel> Fit(IMethod method, LoadSeries history, bool screen, FitContext context)
    {
        var (kept, strays) = screen ? StrayDates.SetAside(history) : (history, []);
        var (model, report) = FitOn(method, kept, screen, context);
        return new(model, report with { Findings = [.. strays, .. report.Findings] });
    }

    private static Fitted<IModel> FitOn(IMethod method, LoadSeries history, bool screen, FitContext context) =>
        (method, history) switch
        {
            (IAnnualMethod annual, AnnualSeries years) => Widen(AnnualForecaster.Fit(annual, years, context)),
            (IHourlyMethod hourly, HourlySeries hours) => Widen(HourlyTraining.Fit(hourly, hours, screen, context)),
            (IHolidayMethod holiday, not AnnualSeries) => Widen(
                HolidayForecaster.Fit(holiday, history.AtLeastHourly(), screen, context)
            ),
            _ => throw Unsuited(method.Task, history),
        };

    /// <summary>Reads what a model from <see cref="Fit"/> saved.</summary>
    /// <exception cref="ForecastingException">
    /// The format is from a later version, or the bytes are not a model.
    /// </exception>
    public static IModel Load(IMethod method, int formatVersion, ReadOnlySpan<byte> saved)
    {
        if (formatVersion > method.FormatVersion)
        {
            throw new ForecastingException(
                Codes.ModelTooNew,
                $"The model has format {formatVersion} of {method.Name}, and this version reads up to "
                    + $"{method.FormatVersion}. Upgrade the server, or train the model here."
            )
            {
                Field = "model",
            };
        }

        try
        {
            return method switch
            {
                IAnnualMethod annual => AnnualForecaster.Load(annual, saved),
                IHourlyMethod hourly => CalibratedModel.Load(hourly, formatVersion, saved),
                _ => method.Load(formatVersion, saved),
            };
        }
        catch (Exception failure) when (failure is SystemException and not OutOfMemoryException)
        {
            throw new ForecastingException(
                Codes.ModelDamaged,
                $"The model's bytes are not those of {method.Name}. Export it again, or train it anew."
            )
            {
                Field = "model",
            };
        }
    }

    internal static ForecastingException Unsuited(ForecastTask task, LoadSeries series) =>
        new(
            Codes.WrongResolution,
            $"The series '{series.Info.Id}' holds "
                + $"{series switch { AnnualSeries => "years", DailySeries => "days", _ => "hours" }}, and "
                + $"{Catalogue.Word(task)} forecasts need "
                + task switch
                {
                    ForecastTask.Annual => "years. Diagnostics derives them from a file of hours.",
                    ForecastTask.Hourly => "hours.",
                    _ => "hours or days.",
                }
        );

    private static Fitted<IModel> Widen<TModel>(Fitted<TModel> fit)
        where TModel : IModel => new(fit.Model, fit.Report);
}
