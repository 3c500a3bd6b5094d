using Forecasting.Hosting.Contracts;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Series.Problems;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using Google.Protobuf;

namespace Forecasting.Serving.Models;

/// <summary>A model ready to answer: a stored version, or what stands in for one.</summary>
/// <param name="Model">The model.</param>
/// <param name="Method">Its method's name.</param>
/// <param name="Version">Its version, or 0 for a stand-in.</param>
internal sealed record ServedModel(IModel Model, string Method, int Version)
{
    /// <summary>Why a stand-in answers.</summary>
    public Finding? Excuse { get; init; }

    public string Checksum { get; init; } = "";

    /// <summary>Roughly the memory that it holds.</summary>
    public int Bytes { get; init; }

    /// <summary>Opens an envelope.</summary>
    /// <exception cref="ForecastingException">It is damaged, or from a later version.</exception>
    public static ServedModel Open(V1.Model? model, int version)
    {
        if (model?.Method is null || !model.IsIntact() || !Enum.IsDefined((ForecastTask)model.Task))
        {
            throw new ForecastingException(
                Codes.ModelDamaged,
                "The model does not match its checksum, so it was damaged or edited after it was exported. Export it again."
            )
            {
                Field = "model",
            };
        }

        var method = Catalogue.Find((ForecastTask)model.Task, model.Method.Name);
        return new(ModelFactory.Load(method, model.FormatVersion, model.Payload.Span), method.Name, version)
        {
            Checksum = model.ChecksumSha256,
            Bytes = model.Payload.Length * 5 / 4,
        };
    }

    /// <summary>A version that a request pins.</summary>
    /// <exception cref="ForecastingException">There is none, or it forecasts something else.</exception>
    public static ServedModel Pinned(Session session, SeriesRow series, V1.ForecastTask task, int version) =>
        ModelTable.Get(session, series, version) is var model && model.Task == task
            ? Open(model, version)
            : throw new ForecastingException(
                Codes.WrongTask,
                $"Version {version} makes {Catalogue.Word((ForecastTask)model.Task)} forecasts. Pin another, or none."
            )
            {
                Field = "model_version",
            };

    /// <summary>The serving version or, when there is none that opens, a stand-in.</summary>
    /// <param name="session">The store.</param>
    /// <param name="series">The series.</param>
    /// <param name="task">What to forecast.</param>
    /// <param name="standIn">Fits the stand-in for a task other than hourly.</param>
    public static ServedModel Serving(
        Session session,
        SeriesRow series,
        V1.ForecastTask task,
        Func<IMethod, IModel>? standIn = null
    )
    {
        var (version, baseline) = (
            ModelTable.Serving(session, series.Key, task),
            Catalogue.Baseline((ForecastTask)task)
        );
        var excuse = Finding.Warning(
            Codes.NoModel,
            $"The series has no serving {Catalogue.Word(baseline.Task)} model, so {baseline.Name} answers. Train and promote one."
        );
        try
        {
            if (version > 0)
            {
                return Pinned(session, series, task, version);
            }
        }
        catch (Exception failure) when (failure is ForecastingException or InvalidProtocolBufferException)
        {
            excuse = Finding.Warning(
                Codes.ModelUnusable,
                $"Version {version} cannot be opened, so {baseline.Name} answers. {failure.Message}"
            );
        }

        return new(standIn?.Invoke(baseline) ?? CalibratedModel.Fallback, baseline.Name, 0) { Excuse = excuse };
    }

    /// <summary>Whether this is still the series' serving hourly model.</summary>
    public bool IsServing(Session session, SeriesRow series) =>
        Version > 0
        && ModelTable.Serving(session, series.Key, V1.ForecastTask.Hourly) == Version
        && ModelTable.Summary(session, series, Version).Model.ChecksumSha256 == Checksum;

    /// <summary>Marks a forecast as this model's, and returns it.</summary>
    public V1.Forecast Label(V1.Forecast forecast)
    {
        forecast.ModelVersion = Version;
        if (Excuse is not null)
        {
            forecast.Fallback = true;
            forecast.Findings.Insert(0, Excuse.ToContract());
        }

        return forecast;
    }
}
