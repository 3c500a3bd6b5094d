using System.IO.Pipelines;
using System.Net;
using System.Threading.Channels;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;

namespace Forecasting.Hosting.Transport;

/// <summary>Carries HTTP/2 between a client and Kestrel inside one process. It has no socket, so nobody else can reach it.</summary>
public sealed class InMemoryTransport
    : IConnectionListenerFactory,
        IConnectionListenerFactorySelector,
        IConnectionListener
{
    private readonly Channel<ConnectionContext> _arrivals = Channel.CreateUnbounded<ConnectionContext>();

    public EndPoint EndPoint { get; } = new UriEndPoint(new("memory://forecast"));

    /// <summary>Opens a connection, for <c>ForecastingClientOptions.Connect</c>.</summary>
    public ValueTask<Stream> ConnectAsync(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var options = new PipeOptions(
            pauseWriterThreshold: 1 << 20,
            resumeWriterThreshold: 1 << 19,
            useSynchronizationContext: false
        );
        var (up, down) = (new Pipe(options), new Pipe(options));
        var connection = new Connection(up.Reader, down.Writer);
        connection.Features.Set(this);
        return _arrivals.Writer.TryWrite(connection)
            ? new(new DuplexStream(down.Reader, up.Writer))
            : throw new IOException("The host has stopped.");
    }

    internal static bool Carries(HttpContext http) => http.Features.Get<InMemoryTransport>() is not null;

    bool IConnectionListenerFactorySelector.CanBind(EndPoint endpoint) => ReferenceEquals(endpoint, EndPoint);

    ValueTask<IConnectionListener> IConnectionListenerFactory.BindAsync(
        EndPoint endpoint,
        CancellationToken cancellationToken
    ) => new(this);

    async ValueTask<ConnectionContext?> IConnectionListener.AcceptAsync(CancellationToken cancellationToken) =>
        await _arrivals.Reader.WaitToReadAsync(cancellationToken) && _arrivals.Reader.TryRead(out var connection)
            ? connection
            : null;

    ValueTask IConnectionListener.UnbindAsync(CancellationToken cancellationToken) => DisposeAsync();

    public ValueTask DisposeAsync()
    {
        _arrivals.Writer.TryComplete();
        return ValueTask.CompletedTask;
    }

    private sealed class Connection : DefaultConnectionContext, IDuplexPipe
    {
        public Connection(PipeReader input, PipeWriter output) => (Input, Output, Transport) = (input, output, this);

        public PipeReader Input { get; }

        public PipeWriter Output { get; }

        public override void Abort(ConnectionAbortedException abortReason)
        {
            Input.CancelPendingRead();
            Output.CancelPendingFlush();
        }

        public override async ValueTask DisposeAsync()
        {
            await Input.CompleteAsync();
            await Output.CompleteAsync();
            await base.DisposeAsync();
        }
    }
}
