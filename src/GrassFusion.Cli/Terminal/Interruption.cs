using System.Runtime.InteropServices;

namespace GrassFusion.Cli.Terminal;

/// <summary>
/// Ctrl-C and SIGTERM. The first gives the run up cleanly, and the next ends the process as usual. A pipe may never end
/// by itself, so with one, a signal first ends the input and keeps what was answered.
/// </summary>
internal sealed class Interruption : IDisposable
{
    // Not disposed: a signal or a failing writer may come at any moment.
    private readonly CancellationTokenSource _inputEnded = new();
    private readonly CancellationTokenSource _abort = new();
    private readonly PosixSignalRegistration[] _registrations;
    private readonly bool _endsInputFirst;

    public Interruption(bool endsInputFirst)
    {
        _endsInputFirst = endsInputFirst;
        _registrations =
            [PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
                PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle)];
    }

    /// <summary>No more records are to be read.</summary>
    public CancellationToken InputEnded => _inputEnded.Token;

    /// <summary>Nothing more is to be done.</summary>
    public CancellationToken Abort => _abort.Token;

    public void EndInput() => _inputEnded.Cancel();

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = !_abort.IsCancellationRequested;
        if (!_endsInputFirst || _inputEnded.IsCancellationRequested)
        {
            _abort.Cancel();
        }

        EndInput();
    }
}
