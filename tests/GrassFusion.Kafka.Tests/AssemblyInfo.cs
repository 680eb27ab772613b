// These tests wait for timeouts and other processes, so more run at once than a small machine has cores. The tests of
// one class run in turn, which is why the slow ones have a class each.
[assembly: CollectionBehavior(MaxParallelThreads = 6)]
