using Forecasting.Models.Methods;

namespace Forecasting.Trainer.Jobs;

/// <summary>A method with the settings that a request gives it.</summary>
internal sealed record ChosenMethod(IMethod Method, MethodSettings Settings)
{
    public string Name => Method.Name;

    /// <summary>Finds a method, or the task's default, and checks the names of its settings.</summary>
    public static ChosenMethod Of(ForecastTask task, V1.MethodChoice? choice)
    {
        var method = Catalogue.Find(task, choice?.Name ?? "");
        return new(method, new(method, choice?.Settings));
    }

    public V1.MethodChoice ToContract() => new() { Name = Name, Settings = { Settings.Values.ToDictionary() } };
}
