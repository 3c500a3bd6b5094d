using Forecasting.V1;
using Grpc.Core;
using Grpc.Net.Client;

// Finds the 330 ml can that takes the least metal. Usage: dotnet run --project examples/Minimize [ADDRESS]
const double Millilitres = 330;

static double Area(double radius) => (2 * Math.PI * radius * radius) + (2 * Millilitres / radius);

using var channel = GrpcChannel.ForAddress(
    args.FirstOrDefault() ?? "http://localhost:5080",
    new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } }
);
using var call = new OptimizerService.OptimizerServiceClient(channel).Minimize();

var radius = new SearchDimension
{
    Name = "radius",
    Real = new() { Low = 1, High = 10 },
};
await call.RequestStream.WriteAsync(
    new()
    {
        Start = new()
        {
            Algorithm = "cma-es",
            Parameters = { radius },
            Budget = 300,
        },
    }
);

await foreach (var response in call.ResponseStream.ReadAllAsync())
{
    if (response.Generation is { } generation)
    {
        var costs = generation.Candidates.Select(candidate => Area(candidate.Values[0]));
        await call.RequestStream.WriteAsync(
            new()
            {
                Costs = new() { Costs = { costs }, CandidatesHash = generation.CandidatesHash },
            }
        );
    }
    else
    {
        Console.WriteLine(
            $"A radius of {response.Result.Best.Values[0]:F4} cm takes {response.Result.Cost:F2} cm² of metal."
        );
    }
}
