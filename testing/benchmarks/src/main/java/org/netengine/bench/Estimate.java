package org.netengine.bench;

import java.util.Locale;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** The mean of independent samples, and half the width of its 95% confidence interval. */
record Estimate(double mean, double margin) {
  static Estimate of(DoubleStream samples) {
    DescriptiveStatistics all = new DescriptiveStatistics(samples.toArray());
    double t = new TDistribution(all.getN() - 1.0).inverseCumulativeProbability(0.975);
    return new Estimate(
        all.getMean(), t * all.getStandardDeviation() / Math.sqrt((double) all.getN()));
  }

  String format(int decimals) {
    return String.format(Locale.ROOT, "%." + decimals + "f +- %." + decimals + "f", mean, margin);
  }
}
