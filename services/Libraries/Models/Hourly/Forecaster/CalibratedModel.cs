using Forecasting.Models.Hourly.SeasonalNaive;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Screening;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>
/// An hourly model as it is stored and served: the method's own, with its errors' distribution and normal weather.
/// </summary>
public sealed class CalibratedModel : IModel
{
    internal CalibratedModel(
        IHourlyModel model,
        Instant trainedUntil,
        bool screens,
        bool hasPrice,
        IReadOnlyList<NormalWeather> normals,
        Calibration calibration
    )
    {
        Model = model;
        TrainedUntil = trainedUntil;
        Screens = screens;
        HasPrice = hasPrice;
        Normals = normals;
        Calibration = calibration;
        Inputs = [.. model.Inputs.Union(hasPrice ? [InputNames.Price] : [])];
    }

    /// <summary>
    /// What answers for a series that has no model: last week's load, with assumed bands. It learns nothing.
    /// </summary>
    public static CalibratedModel Fallback { get; } =
        new(new SeasonalNaiveMethod(), Instant.MaxValue, screens: true, hasPrice: false, [], Calibration.Assumed);

    /// <summary>The end of the last hour that it was trained on. It learns only from later ones.</summary>
    public Instant TrainedUntil { get; }

    /// <summary>The hours of readings that a forecaster keeps for it.</summary>
    public int WindowHours => HistoryHours + RecentHours.ReplayedHours;

    /// <summary>The hours before an origin that the model and the screening rules look at.</summary>
    internal int HistoryHours => Math.Max(Model.HistoryHours, LoadRules.ContextHours);

    internal IHourlyModel Model { get; }

    internal bool Screens { get; }

    internal bool HasPrice { get; }

    internal IReadOnlyList<string> Inputs { get; }

    /// <summary>One for each of the model's inputs but price.</summary>
    internal IReadOnlyList<NormalWeather> Normals { get; }

    internal Calibration Calibration { get; }

    /// <summary>Null for a model of version 0.1, which did not record it.</summary>
    internal SavedTrainingRange? Range { get; init; }

    public static CalibratedModel Load(IHourlyMethod method, int formatVersion, ReadOnlySpan<byte> bytes)
    {
        var saved = SavedCalibratedModel.Parser.ParseFrom(bytes);
        return new(
            (IHourlyModel)method.Load(formatVersion, saved.Model.Span),
            Instant.FromUnixTimeSeconds(saved.TrainedUntil),
            saved.Screens,
            saved.HasPrice,
            [.. saved.Normals.Select(normal => new NormalWeather(normal))],
            new(saved.Calibration)
        )
        {
            Range = saved.Range,
        };
    }

    public byte[] Save() =>
        new SavedCalibratedModel
        {
            Model = UnsafeByteOperations.UnsafeWrap(Model.Save()),
            TrainedUntil = TrainedUntil.ToUnixTimeSeconds(),
            Screens = Screens,
            HasPrice = HasPrice,
            Normals = { Normals.Select(normal => normal.Saved) },
            Calibration = Calibration.Saved,
            Range = Range,
        }.ToByteArray();

    /// <summary>The same model, skipping any hours between its training and a later time.</summary>
    internal CalibratedModel LearningFrom(Instant time) =>
        time <= TrainedUntil ? this : new(Model, time, Screens, HasPrice, Normals, Calibration) { Range = Range };

    internal CalibratedModel With(Calibration calibration) =>
        new(Model, TrainedUntil, Screens, HasPrice, Normals, calibration) { Range = Range };

    /// <summary>Another fit of the same method in this one's place. Only a new input gets new normal weather.</summary>
    internal CalibratedModel Refitted(IHourlyModel model, Instant trainedUntil, HourlySeries history)
    {
        var normals = model
            .Inputs.Where(input => input != InputNames.Price)
            .Select(input =>
                Normals.FirstOrDefault(normal => normal.Input == input)
                ?? NormalWeather.Of(HourlyWindow.Of(history), input)
            );
        return new(model, trainedUntil, Screens, HasPrice, [.. normals], Calibration)
        {
            Range = SavedTrainingRange.Of(history, Range),
        };
    }
}
