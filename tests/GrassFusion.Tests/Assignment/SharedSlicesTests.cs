using GrassFusion.Assignment;

namespace GrassFusion.Tests.Assignment;

public class SharedSlicesTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 16)]
    [InlineData(3, 7)]
    [InlineData(8, 8)]
    public void EachSliceRunsOnceAndNoWorkerRunsTwoAtATime(int workers, int slices)
    {
        var busy = new int[workers];
        for (int round = 0; round < 500; round++)
        {
            var runs = new int[slices];
            SharedSlices.Run(workers, slices, (worker, slice) =>
            {
                Assert.Equal(0, Interlocked.Exchange(ref busy[worker], 1));
                Thread.SpinWait(50);
                Interlocked.Increment(ref runs[slice]);
                Volatile.Write(ref busy[worker], 0);
            });

            Assert.All(runs, count => Assert.Equal(1, count));
        }
    }

    [Fact]
    public void AHelpersFailureReachesTheCaller()
    {
        using var helperStarted = new ManualResetEventSlim();
        var error =
            Assert.Throws<InvalidOperationException>(() => SharedSlices.Run(workers: 2, slices: 4, (worker, _) =>
        {
            if (worker == 1)
            {
                helperStarted.Set();
                throw new InvalidOperationException("from the helper");
            }

            helperStarted.Wait();
        }));

        Assert.Equal("from the helper", error.Message);
    }
}
