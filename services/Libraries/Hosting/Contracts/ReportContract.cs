using Forecasting.Series.Forecasts;
using Forecasting.Series.Scoring;

namespace Forecasting.Hosting.Contracts;

/// <summary>Maps the account of a fit, and scores.</summary>
public static class ReportContract
{
    public static V1.ModelReport ToContract(this ModelReport report) =>
        new()
        {
            Formula = report.Formula,
            Parameters =
            {
                report.Parameters.Select(parameter => new V1.ModelParameter
                {
                    Name = parameter.Name,
                    Value = parameter.Value,
                }),
            },
            Parts = { report.Parts.Select(part => new V1.NamedValue { Name = part.Name, Value = part.Weight }) },
            FittedYears =
            {
                report
                    .Fitted.Where(year => double.IsFinite(year.Actual) && double.IsFinite(year.Fitted))
                    .Select(year => new V1.FittedYear
                    {
                        Year = year.Year,
                        ActualLoad = year.Actual,
                        FittedLoad = year.Fitted,
                    }),
            },
            InSample = report.InSample is { } accuracy ? new Scores(accuracy).ToContract() : null,
            OutOfSample = report.OutOfSample?.ToContract(),
            Tests = { report.Tests.Select(test => test.ToContract()) },
            Convergence = { report.Convergence.Where(double.IsFinite) },
            Findings = { report.Findings.Select(finding => finding.ToContract()) },
        };

    public static V1.Scores ToContract(this Scores scores)
    {
        var accuracy = scores.Accuracy;
        var message = new V1.Scores
        {
            Count = accuracy.Count,
            Mae = FindingContract.Finite(accuracy.Mae),
            Rmse = FindingContract.Finite(accuracy.Rmse),
            Bias = FindingContract.Finite(accuracy.Bias),
            IndexOfAgreement = FindingContract.Finite(accuracy.IndexOfAgreement),
            ZeroActualCount = accuracy.ZeroActuals,
        };
        IfKnown(accuracy.MapePercent, value => message.MapePercent = value);
        IfKnown(scores.PinballPercent, value => message.PinballPercent = value);
        IfKnown(scores.CoveragePercent, value => message.CoveragePercent = value);
        IfKnown(scores.Mase, value => message.Mase = value);
        return message;
    }

    public static V1.MethodScores ToContract(this MethodScores scores)
    {
        var message = new V1.MethodScores
        {
            Method = scores.Method,
            Scores = scores.Scores.ToContract(),
            Groups =
            {
                scores.Groups.Select(group => new V1.ScoreGroup
                {
                    Dimension = group.Dimension,
                    Label = group.Label,
                    Scores = group.Scores.ToContract(),
                }),
            },
            VersusBest = scores.VersusBest?.ToContract(),
            ShareBelowQuantiles = { scores.ShareBelowQuantiles },
        };
        IfKnown(scores.PeakErrorPercent, value => message.PeakErrorPercent = value);
        IfKnown(scores.PeakTimingErrorHours, value => message.PeakTimingErrorHours = value);
        IfKnown(scores.SkillPercent, value => message.SkillPercent = value);
        return message;
    }

    /// <summary>Sets an optional field only to a finite number.</summary>
    public static void IfKnown(double? value, Action<double> set)
    {
        if (value is { } number && double.IsFinite(number))
        {
            set(number);
        }
    }
}
