# The same project with pkg-config and no CMake.
AIDLGEN := $(shell pkg-config --variable=aidlgen binderpp)
CXXFLAGS += -std=c++20 -Igenerated $(shell pkg-config --cflags binderpp)
LDLIBS += $(shell pkg-config --libs binderpp)

all: server client

server client: %: %.cpp generated/demo/ICalculator.h
	$(CXX) $(CXXFLAGS) $< $(LDLIBS) -o $@

generated/%.h: aidl/%.aidl
	$(AIDLGEN) -I aidl -o generated $<
