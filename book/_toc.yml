format: jb-book
root: index
parts:
  - caption: Foundations
    chapters:
      - file: foundations/overview
      - file: foundations/what_sensors_see
      - file: foundations/wavelets_and_beamformers
      - file: foundations/simulated_cohort
      - file: foundations/cleaning
      - file: foundations/held_up
  - caption: "Hipp 2012: networks of power"
    chapters:
      - file: hipp2012/overview
      - file: hipp2012/orthogonalization
      - file: hipp2012/seed_networks
      - file: hipp2012/hubs
      - file: hipp2012/real_eeg
      - file: hipp2012/held_up
  - caption: "Siems 2016: MEG against EEG"
    chapters:
      - file: siems2016/overview
      - file: siems2016/meg_versus_eeg
      - file: siems2016/attenuation
      - file: siems2016/real_eeg
      - file: siems2016/eeg_and_fmri
      - file: siems2016/held_up
  - caption: "Muthuraman 2015: sources and flow"
    chapters:
      - file: muthuraman2015/overview
      - file: muthuraman2015/coherent_sources
      - file: muthuraman2015/rpdc
      - file: muthuraman2015/fusion
      - file: muthuraman2015/eyes_open_closed
      - file: muthuraman2015/held_up
  - caption: "Coquelet 2020: connectomes and states"
    chapters:
      - file: coquelet2020/overview
      - file: coquelet2020/head_models
      - file: coquelet2020/static_connectomes
      - file: coquelet2020/dynamic_states
      - file: coquelet2020/real_eeg
      - file: coquelet2020/held_up
  - caption: "Huang 2018: the EEG reference"
    chapters:
      - file: huang2018/overview
      - file: huang2018/references
      - file: huang2018/topographies
      - file: huang2018/real_meg_eeg
      - file: huang2018/held_up
  - caption: Practice
    chapters:
      - file: practice/overview
      - file: practice/which_measure
      - file: practice/how_many_electrodes
      - file: practice/your_recording
      - file: practice/comparing_conditions
      - file: practice/sweeps
      - file: practice/held_up
  - caption: The answer
    chapters:
      - file: conclusion
      - file: ledger
      - file: departures
  - caption: For reference
    chapters:
      - file: glossary
      - file: notation
      - file: teaching
  - caption: Manual
    chapters:
      - file: manual/analyze
      - file: manual/studies
      - file: manual/replicate
      - file: manual/recordings
      - file: manual/cleaning
      - file: manual/heads
      - file: manual/data
      - file: manual/building
      - file: manual/parallel
      - file: manual/api
        sections:
          - file: manual/api/core
          - file: manual/api/stats
          - file: manual/api/spectral
          - file: manual/api/head
          - file: manual/api/recording
          - file: manual/api/preprocessing
          - file: manual/api/sources
          - file: manual/api/connectivity
          - file: manual/api/networks
          - file: manual/api/simulation
          - file: manual/api/studies
          - file: manual/api/plots
          - file: manual/api/running
          - file: manual/api/analysis
      - file: manual/audit
      - file: manual/benchmarks
