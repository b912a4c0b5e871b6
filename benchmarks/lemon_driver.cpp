// Times LEMON's HowardMmc. Reads "nodes arcs" and then "tail head weight" lines from a file.
// For each line on standard input, solves once and prints "seconds cost length".
#include <lemon/howard_mmc.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <string>

int main(int, char** argv) {
    using Graph = lemon::SmartDigraph;
    using Costs = Graph::ArcMap<long long>;
    std::ifstream file(argv[1]);
    int nodes, arcs, tail, head;
    long long weight;
    file >> nodes >> arcs;
    Graph graph;
    Costs costs(graph);
    for (int i = 0; i < nodes; ++i) graph.addNode();
    while (file >> tail >> head >> weight)
        costs[graph.addArc(graph.nodeFromId(tail), graph.nodeFromId(head))] = weight;

    for (std::string line; std::getline(std::cin, line);) {
        auto start = std::chrono::steady_clock::now();
        lemon::HowardMmc<Graph, Costs> howard(graph, costs);
        howard.run();
        std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
        std::cout << taken.count() << ' ' << howard.cycleCost() << ' ' << howard.cycleSize()
                  << std::endl;
    }
}
